// ASIX's 10/100 NE2000 with its own PHY, and the B part that followed it.
import { OPEN_BUS } from '../../chip/io-bus';
import type { Controller, Medium } from './controller';
import { Dp8390, RESET_PORT } from './dp8390';
import { padded } from './frames';
import { Phy, type PhyModel, PHY_AT_POWER_ON } from './phy';

const PHY_ADDRESS = 0x10;
const PHYS: Record<'first' | 'B', PhyModel> = {
  first: { address: PHY_ADDRESS, id: [0x0180, 0xbb10] },
  B: { address: PHY_ADDRESS, id: [0x003b, 0x1841] },
};

const RAM_BYTES = 0x4000;
const Port = { DATA_HIGH: 0x11, MEMR: 0x14, GPI: 0x17 } as const;
const MEMR = { CLOCK: 0x01, FROM_PHY: 0x04, TO_PHY: 0x08 } as const;
const GPI = { LINK: 0x01, FULL_DUPLEX: 0x02, FAST: 0x04 } as const;
const GPOC_PHY_OFF = 0x40;
/** The B part's, on page 3. Its low bits pick one of two ways to sleep. */
const PMR = 0x0b;
const PMR_SLEEP = 0x03;
const WAKE = 0x01;
const TCR_NO_PADDING = 0x40;

const POWER_ON = {
  /** Offsets 0x10 to 0x1f, as written. The gaps between frames have the standard's lengths. */
  ports: [0, 0, 0x0c, 0x12, 0, 0, 0x15, 0, 0, 0, 0, 0, 0, 0, 0, 0],
  pmr: 0,
  phy: PHY_AT_POWER_ON,
};

export class Ax88796 extends Dp8390<typeof POWER_ON> implements Controller {
  private readonly phy: Phy;

  constructor(
    medium: Medium,
    private readonly revision: keyof typeof PHYS,
  ) {
    super(medium, RAM_BYTES, POWER_ON);
    this.phy = new Phy(
      PHYS[revision],
      () => medium.link && !this.asleep,
      () => this.state.own.phy,
    );
  }

  get rate(): number {
    return this.phy.rate;
  }

  get connected(): boolean {
    return this.phy.link;
  }

  unplugged(): void {
    this.phy.loseLink();
  }

  protected readPage3(offset: number): number {
    return offset === PMR ? this.state.own.pmr : 0;
  }

  protected writePage3(offset: number, value: number): void {
    if (offset === PMR && this.revision === 'B') this.state.own.pmr = value;
  }

  protected readPort(offset: number): number {
    const { phy } = this;
    const written = this.state.own.ports[offset & 0x0f];
    if (offset === Port.DATA_HIGH) return this.readData();
    if (offset === Port.MEMR) return (written & ~MEMR.FROM_PHY) | (phy.output ? MEMR.FROM_PHY : 0);
    if (offset === Port.GPI)
      return phy.link ? GPI.LINK | (phy.fullDuplex ? GPI.FULL_DUPLEX : 0) | (phy.fast ? GPI.FAST : 0) : 0;
    if (offset === RESET_PORT) this.softReset();
    return written;
  }

  protected writePort(offset: number, value: number): void {
    const { own } = this.state;
    if (offset === Port.DATA_HIGH) this.writeData(value);
    else if (offset !== RESET_PORT) own.ports[offset & 0x0f] = value;
    else if (value & WAKE) own.pmr &= ~PMR_SLEEP;
    if (offset === Port.MEMR) this.phy.drive((value & MEMR.CLOCK) !== 0, (value & MEMR.TO_PHY) !== 0);
  }

  /** After an overflow Digi's driver reads a header from here by mistake, and must find it bad. */
  protected readOutsideRam(): number {
    return OPEN_BUS;
  }

  protected override finishFrame(frame: Uint8Array): Uint8Array {
    return this.state.tcr & TCR_NO_PADDING ? frame : padded(frame);
  }

  private get asleep(): boolean {
    const { pmr, ports } = this.state.own;
    return (this.revision === 'B' ? pmr & PMR_SLEEP : ports[Port.GPI & 0x0f] & GPOC_PHY_OFF) !== 0;
  }
}
