import type { Alarm } from '../../chip/scheduler';
import type { ResetCause } from '../../chip/unit';
import { choice, flag, integer, optional, real, type ValuesOf } from '../../common/fields';
import { clockedPort, dataPort, line } from '../fields';
import { named, numbered } from '../named';
import { control, NO_ANSWER, type Output, type Part, partType, type Socket, type SpiPart } from '../part';

const OPTIONS = {
  port: clockedPort,
  select: line('/CS.'),
  dataPort,
  busy: optional(line('High during a conversion.')),
  dormant: optional(flag('BUSY floats until the first byte, so other firmware can have that pin.'), false),
  bits: optional(choice('14 makes it an ADS7871.', [12, 14]), 12),
  divider: optional(real("The board's inputs are this many times the chip's.", 0.01, 1000), 1),
  reference: optional(real('Volts of an external reference, for when the internal one is off.', 0.1, 5.5)),
};
type Ads7870Options = ValuesOf<typeof OPTIONS>;

export const INPUTS = 8;
export const GAINS = [1, 2, 4, 5, 8, 10, 16, 20];

const Instruction = { CONVERT: 0x80, READ: 0x40, TWO_BYTES: 0x20, REGISTER: 0x1f } as const;
const RESULT_LOW = 0;
const RESULT_HIGH = 1;
const PGA_VALID = 2;
const CONTROL = 3;
const GAIN_MUX = 4;
const DIGITAL_STATE = 5;
const DIGITAL_DIRECTION = 6;
const REFERENCE = 7;
const INTERFACE = 0x18;
const ID = 0x1f;

/** In registers 4 and 5: written, it starts a conversion; read, it says that one is under way. */
const CONVERTING = 0x80;
const SINGLE_ENDED = 0x08;
const REVERSED_PAIR = 0x04;
const OVER_RANGE = 0x01;
const Flag = { TOO_HIGH: 0x10, TOO_LOW: 0x20 } as const;
const Reference = { ON: 0x08, V2_048: 0x02, V1_15: 0x01 } as const;
/** By bits 3-2 of register 3: what is read after a convert instruction. */
const READ_BACK = [[], [RESULT_HIGH, RESULT_LOW], [RESULT_LOW, RESULT_HIGH], [RESULT_HIGH]];

const CONVERSION_SECONDS = 48 / 2.5e6;
/** The eighth rising edge of the clock, in bits from the start of a byte. */
const LAST_CLOCK = 7.5;

const cleared = (): number[] => new Array<number>(ID + 1).fill(0);

/** An eight-input converter with an amplifier of programmable gain. */
class Ads7870 implements Part, SpiPart {
  state = {
    volts: new Array<number>(INPUTS).fill(0),
    digitalInputs: 0x0f,
    registers: cleared(),
    /** The registers that the next bytes of this transfer reach. */
    next: [] as number[],
    writing: false,
    /** Registers 0 to 2 as the conversion under way will leave them; empty if there is none. */
    converting: [] as number[],
    queued: false,
    spokenTo: false,
  };

  readonly controls = {
    ...named(numbered('ain', INPUTS), (input) =>
      control(real('Volts.', -100, 100), (volts) => (this.state.volts[input] = volts)),
    ),
    digital: control(
      integer('The four digital pins.', 0, 0x0f),
      (levels) => (this.state.digitalInputs = levels),
    ),
  };
  readonly readings = {
    ...named(numbered('ain', INPUTS), (input) => () => this.state.volts[input]),
    digital: () => this.digitalPins,
  };

  private readonly busy?: Output;
  private readonly start: Alarm;
  private readonly end: Alarm;

  constructor(
    private readonly socket: Socket,
    private readonly options: Ads7870Options,
  ) {
    const { scheduler } = socket.context;
    socket.spi(options, this);
    if (options.busy !== undefined) this.busy = socket.output(options.busy, { weak: true });
    this.start = scheduler.alarm(`part.${socket.name}.start`, scheduler.main, () => this.convert());
    this.end = scheduler.alarm(`part.${socket.name}.end`, scheduler.main, () => this.finish());
  }

  exchange(byte: number): number {
    if (!this.state.spokenTo) {
      this.state.spokenTo = true;
      this.restored();
    }
    const register = this.state.next.shift();
    if (register === undefined) this.obey(byte);
    else if (this.state.writing) this.write(register, byte);
    else return this.read(register);
    return NO_ANSWER;
  }

  deselect(): void {
    this.state.next = [];
  }

  reset(cause: ResetCause): void {
    if (cause !== 'power') return;
    this.state.spokenTo = false;
    this.clear();
  }

  restored(): void {
    const { spokenTo, converting } = this.state;
    this.busy?.drive(spokenTo || !this.options.dormant ? converting.length > 0 : null);
  }

  private get digitalPins(): number {
    const { registers, digitalInputs } = this.state;
    const outputs = registers[DIGITAL_DIRECTION];
    return ((registers[DIGITAL_STATE] & outputs) | (digitalInputs & ~outputs)) & 0x0f;
  }

  private ticks(seconds: number): number {
    return Math.round(seconds * this.socket.context.scheduler.main.hz);
  }

  private obey(instruction: number): void {
    const { state } = this;
    if (instruction & Instruction.CONVERT) {
      this.write(GAIN_MUX, instruction);
      state.writing = false;
      state.next = [...READ_BACK[(state.registers[CONTROL] >> 2) & 3]];
    } else {
      const register = instruction & Instruction.REGISTER;
      state.writing = (instruction & Instruction.READ) === 0;
      state.next = instruction & Instruction.TWO_BYTES ? [register, register ^ 1] : [register];
    }
  }

  private read(register: number): number {
    const { registers, converting } = this.state;
    const busy = converting.length > 0 ? CONVERTING : 0;
    if (register === GAIN_MUX) return registers[GAIN_MUX] | busy;
    if (register === DIGITAL_STATE) return this.digitalPins | busy;
    return register === ID ? 1 : registers[register];
  }

  private write(register: number, value: number): void {
    const { registers } = this.state;
    if (register === RESULT_LOW) this.clear();
    else if (register === GAIN_MUX || register === DIGITAL_STATE) {
      registers[register] = value & ~CONVERTING;
      if (value & CONVERTING)
        this.start.after(this.ticks(LAST_CLOCK * this.socket.bitSeconds(this.options.port)));
    } else if ((register >= CONTROL && register <= REFERENCE) || register === INTERFACE)
      registers[register] = value;
  }

  private clear(): void {
    Object.assign(this.state, { registers: cleared(), next: [], converting: [], queued: false });
    this.start.cancel();
    this.end.cancel();
    this.restored();
  }

  private convert(): void {
    const { state } = this;
    state.queued = state.converting.length > 0;
    if (state.queued) return;
    state.converting = this.sample();
    const seconds = CONVERSION_SECONDS * (1 << (state.registers[CONTROL] & 3));
    this.end.after(this.ticks(seconds));
    this.restored();
  }

  private finish(): void {
    const { state } = this;
    state.registers.splice(RESULT_LOW, PGA_VALID + 1, ...state.converting);
    state.converting = [];
    if (state.queued) this.convert();
    else this.restored();
  }

  /** Registers 0 to 2 for the inputs as they are now. */
  private sample(): number[] {
    const { bits } = this.options;
    const setting = this.state.registers[GAIN_MUX];
    const fullScale = 1 << (bits - 1);
    const exact = Math.round(
      (fullScale * GAINS[setting >> 4] * this.selectedVolts(setting)) / this.referenceVolts,
    );
    const result = Math.max(setting & SINGLE_ENDED ? 0 : -fullScale, Math.min(fullScale - 1, exact));
    const flags = exact >= fullScale ? Flag.TOO_HIGH : exact < -fullScale ? Flag.TOO_LOW : 0;
    const word = (result << (16 - bits)) | (flags ? OVER_RANGE : 0);
    return [word & 0xff, (word >> 8) & 0xff, flags];
  }

  private selectedVolts(setting: number): number {
    const atPin = (input: number): number => this.state.volts[input] / this.options.divider;
    if (setting & SINGLE_ENDED) return atPin(setting & 7);
    const positive = 2 * (setting & 3) + (setting & REVERSED_PAIR ? 1 : 0);
    return atPin(positive) - atPin(positive ^ 1);
  }

  /** Infinity, and so a result of 0, if there is none. */
  private get referenceVolts(): number {
    const setting = this.state.registers[REFERENCE];
    if (setting & Reference.ON)
      return setting & Reference.V1_15 ? 1.15 : setting & Reference.V2_048 ? 2.048 : 2.5;
    if (this.options.reference !== undefined) return this.options.reference;
    this.socket.context.services.notice(
      'adc-reference',
      `The converter ${this.socket.name} gives 0, because its reference is off: set bit 3 of its register 7`,
    );
    return Infinity;
  }
}

export const ADS7870 = partType({
  type: 'ads7870',
  description: 'An analogue-to-digital converter with eight inputs.',
  options: OPTIONS,
  wiring: ({ busy, ...spi }) => ({ spi, drives: [busy] }),
  create: (options, socket) => new Ads7870(socket, options),
});
