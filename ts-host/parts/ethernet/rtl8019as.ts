// Realtek's 10 Mbit NE2000, on an 8-bit bus.
import { OPEN_BUS } from '../../chip/io-bus';
import type { Controller, Medium } from './controller';
import { Dp8390 } from './dp8390';

/** The chip's pins for a 93C46. */
export interface EepromPins {
  /** Whether the load is still going on. */
  readonly loading: boolean;
  /** The level of DO. */
  readonly answer: boolean;
  load(): void;
  /** Ends any load, and sets SK and DI. */
  drive(clock: boolean, data: boolean): void;
  release(): void;
}

const Page3 = { CR9346: 1, BPAGE: 2, CONFIG0: 3, CONFIG1: 4, CONFIG2: 5, CONFIG3: 6 } as const;
const Mode = { MASK: 0xc0, LOAD: 0x40, DRIVE_PINS: 0x80, UNLOCK: 0xc0 } as const;
const EESK = 0x04;
const EEDI = 0x02;
const NO_LINK = 0x04;
/** CONFIG3's bits for sleep and for power down. */
const POWER_SAVING = 0x06;
const POWER_DOWN = 0x02;

const RAM_BYTES = 0x2000;
const ID = [0x50, 0x70];
const FIRST_RESET_PORT = 0x18;
/** The PROM's last bytes say "B", for a byte-wide bus. */
const PROM = { BYTES: 0x20, SIGNATURE_AT: 0x1c, SIGNATURE: 0x42 } as const;

const POWER_ON = { cr9346: 0, bpage: 0, config1: 0x80, config2: 0, config3: 0 };

export class Rtl8019as extends Dp8390<typeof POWER_ON> implements Controller {
  readonly rate = 10e6;

  constructor(
    medium: Medium,
    private readonly eeprom: EepromPins,
    /** What the PROM holds. */
    private readonly macAddress: readonly number[],
  ) {
    super(medium, RAM_BYTES, POWER_ON);
  }

  get connected(): boolean {
    return this.medium.link && (this.state.own.config3 & POWER_DOWN) === 0;
  }

  override restart(): void {
    super.restart();
    this.eeprom.release();
  }

  protected override readPage0(offset: number): number {
    return offset === 0x0a || offset === 0x0b ? ID[offset - 0x0a] : super.readPage0(offset);
  }

  protected readPage3(offset: number): number {
    const { own } = this.state;
    // prettier-ignore
    switch (offset) {
      case Page3.CR9346: return this.read9346();
      case Page3.BPAGE: return own.bpage;
      case Page3.CONFIG0: return this.connected ? 0 : NO_LINK;
      case Page3.CONFIG1: return own.config1;
      case Page3.CONFIG2: return own.config2;
      case Page3.CONFIG3: return own.config3;
      default: return 0;
    }
  }

  protected writePage3(offset: number, value: number): void {
    const { own } = this.state;
    if (offset === Page3.CR9346) this.write9346(value);
    else if (offset === Page3.BPAGE) own.bpage = value;
    else if ((own.cr9346 & Mode.MASK) !== Mode.UNLOCK) return;
    else if (offset === Page3.CONFIG1) own.config1 = value;
    else if (offset === Page3.CONFIG2) own.config2 = value;
    else if (offset === Page3.CONFIG3) own.config3 = value & (0x70 | POWER_SAVING);
  }

  /** The data port and the reset port each take eight offsets. */
  protected readPort(offset: number): number {
    if (offset < FIRST_RESET_PORT) return this.readData();
    this.softReset();
    return 0;
  }

  protected writePort(offset: number, value: number): void {
    if (offset < FIRST_RESET_PORT) this.writeData(value);
    else this.softReset();
  }

  /** The PROM has each byte twice. */
  protected readOutsideRam(address: number): number {
    if (address >= PROM.BYTES) return OPEN_BUS;
    return address >= PROM.SIGNATURE_AT ? PROM.SIGNATURE : (this.macAddress[address >> 1] ?? 0);
  }

  private read9346(): number {
    const { cr9346 } = this.state.own;
    const loaded = (cr9346 & Mode.MASK) === Mode.LOAD && !this.eeprom.loading;
    return (loaded ? 0 : cr9346 & 0xfe) | Number(this.eeprom.answer);
  }

  private write9346(value: number): void {
    const mode = value & Mode.MASK;
    const bits = mode === Mode.DRIVE_PINS ? value : 0;
    this.state.own.cr9346 = value;
    this.eeprom.drive((bits & EESK) !== 0, (bits & EEDI) !== 0);
    if (mode === Mode.LOAD) this.eeprom.load();
  }
}
