import { pinsOfPort } from '../../chip/peripherals/ports/port-pins';
import type { ChipPin } from '../../chip/pin';
import type { ResetCause } from '../../chip/unit';
import { flag, optional } from '../../common/fields';
import { ioAddress } from '../fields';
import { named, numbered } from '../named';
import { control, type IoPart, NO_ANSWER, type Part, partType, type Socket } from '../part';
import { pictureReadings } from './picture-readings';
import { DISPLAY_ON, ROWS, Sed1520, type Sed1520State, SHOWN_COLUMNS } from './sed1520';

/** A3 to A0 pick a register, and the two lines above them the module. */
const MODULE_BITS = 0x30;
const REGISTER_BITS = 0x0f;
/** Offsets from 0 for the left half and from 4 for the right. */
const Half = { COMMAND: 0, WRITE_DATA: 1, STATUS: 2, READ_DATA: 3 } as const;
const ENABLE_LIGHTS = 0x8;
const KEYS = 0xa;
const LIGHTS = 0xb;
const BACKLIGHT_BIT = 7;

const KEY_NAMES = ['left', 'up', 'down', 'right', 'minus', 'plus', 'enter'];

const isDrivenFromOutside = ({ outside, remote }: ChipPin): boolean => (outside ?? remote) !== null;

interface State {
  panel: { pressed: number; lights: number; lightsEnabled: boolean };
  halves: Sed1520State[];
}

class LcdKeypad implements Part, IoPart {
  private panel: State['panel'] = { pressed: 0, lights: 0, lightsEnabled: false };
  private readonly halves = [new Sed1520(), new Sed1520()];

  readonly controls = named(KEY_NAMES, (key) =>
    control(flag('Whether it is held down.'), (down) => {
      this.panel.pressed = (this.panel.pressed & ~(1 << key)) | (Number(down) << key);
    }),
  );
  readonly readings = {
    ...pictureReadings(
      { width: 2 * SHOWN_COLUMNS, height: ROWS },
      (x, y) => this.halves[Number(x >= SHOWN_COLUMNS)].isDark(x % SHOWN_COLUMNS, y),
      () => this.isLit(BACKLIGHT_BIT),
    ),
    backlight: () => this.isLit(BACKLIGHT_BIT),
    ...named(numbered('led', 7, 1), (bit) => () => this.isLit(bit)),
    ...named(KEY_NAMES, (key) => () => ((this.panel.pressed >> key) & 1) === 1),
  };

  constructor(
    private readonly socket: Socket,
    private readonly reached: () => boolean,
    /** A user's device that answers on these takes the module's place. */
    private readonly dataPins: readonly ChipPin[],
  ) {}

  get state(): State {
    return { panel: this.panel, halves: this.halves.map(({ state }) => state) };
  }

  set state({ panel, halves }: State) {
    this.panel = panel;
    this.halves.forEach((half, index) => (half.state = halves[index]));
  }

  reset(cause: ResetCause): void {
    this.panel.lightsEnabled = false;
    if (cause !== 'power') return;
    this.panel.lights = 0;
    for (const half of this.halves) half.powerOn();
  }

  read(offset: number): number {
    const register = offset & REGISTER_BITS;
    if (!this.reached() || this.dataPins.some(isDrivenFromOutside)) return NO_ANSWER;
    if (register >= ENABLE_LIGHTS) return register === KEYS ? this.panel.pressed ^ 0xff : NO_ANSWER;
    const half = this.halves[register >> 2];
    if ((register & 3) === Half.STATUS) return half.status;
    return (register & 3) === Half.READ_DATA ? half.read() : NO_ANSWER;
  }

  write(offset: number, value: number): void {
    const register = offset & REGISTER_BITS;
    if (!this.reached()) {
      if (register === Half.COMMAND && value === DISPLAY_ON) this.explainBus();
    } else if (register >= ENABLE_LIGHTS) {
      if (register === ENABLE_LIGHTS) this.panel.lightsEnabled = true;
      if (register === LIGHTS) this.panel.lights = value;
    } else if ((register & 3) === Half.COMMAND) this.halves[register >> 2].command(value);
    else if ((register & 3) === Half.WRITE_DATA) this.halves[register >> 2].write(value);
  }

  private isLit(bit: number): boolean {
    return this.panel.lightsEnabled && ((this.panel.lights >> bit) & 1) === 1;
  }

  private explainBus(): void {
    this.socket.context.services.notice(
      'lcd-auxiliary-bus',
      `The display ${this.socket.name} is on the auxiliary I/O bus, which is off: set SPCR to 0x8C, or define PORTA_AUX_IO in Dynamic C`,
    );
  }
}

export const LCD_KEYPAD = partType({
  type: 'lcd-keypad',
  description: "Digi's LCD and keypad module: 122 by 32 dots, seven keys and seven LEDs.",
  options: {
    address: ioAddress('Its base, the start of a bank.'),
    auxiliary: optional(flag('Whether only the auxiliary I/O bus reaches it.'), true),
  },
  wiring: ({ address }) => ({ io: [{ address, mask: MODULE_BITS }] }),
  create({ address, auxiliary }, socket) {
    const module = new LcdKeypad(
      socket,
      () => !auxiliary || socket.usesAuxiliaryBus(address),
      auxiliary ? pinsOfPort(socket.context.pins, 'A') : [],
    );
    socket.io({ address, mask: MODULE_BITS }, module);
    return module;
  },
});
