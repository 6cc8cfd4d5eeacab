// The memory map of one case, with its code, data and stack put against the edges that the engines must notice.
import { XPC_WINDOW } from '../../../../as-core/layout';
import type { Dice } from '../dice';
import type { Setting } from './case';

const KB = 0x400;
const PAGE = 0x1000;
const [FLASH, RAM, NO_CHIP, WRITE_INHIBIT] = [0x00, 0x05, 0x02, 0x08];
const [WIDE_IO, DATA_ONLY] = [0x80, 0x20];

/** As a value of SxCR. */
export const CLOCKED_MASTER = 0x0c;

/** A far routine has a copy this many pages on. */
export const TWIN_XPC = 0x10;

const isPageEdge = (edge: number): boolean => edge % PAGE === 0;

export class World {
  readonly settings: Setting[] = [];
  readonly remaps: Setting[];
  readonly stackTop: number;
  readonly vectors: number;
  readonly xpc: number;
  /** A word that the program adds its results to, so that a wrong one stays to be seen. */
  readonly checksum: number;
  /** Where one segment ends and another starts, with no code near. */
  readonly dataEdge: number;
  /** The stack segment's start, where it simply continues the data segment until `remaps[0]` moves it. */
  readonly seam: number | null;
  readonly rootIsFlash: boolean;
  /** The root is flash that may be programmed, and the code lies elsewhere. */
  readonly waitsForFlash: boolean;
  readonly hasUserMode: boolean;
  readonly timerInterrupts: boolean;
  readonly hasEthernet: boolean;
  readonly hasSpi: boolean;

  /** Multiples of 1 KB with nothing near them yet. */
  private freeEdges: number[];
  private readonly dataPlaces: number[];
  private readonly lowestRam: number;
  private readonly usualWaits: number;
  private farRoutines = 0;

  constructor(
    private readonly dice: Dice,
    readonly is3000A: boolean,
  ) {
    this.freeEdges = dice.list(XPC_WINDOW / KB - 1, (index) => (index + 1) * KB);
    this.usualWaits = dice.pick([3, 3, 2, 1, 0]) << 6;
    const dataStart = dice.int(1, 9);
    const stackStart = dice.int(dataStart, 13);
    this.rootIsFlash = dice.chance(0.25);
    this.lowestRam = this.rootIsFlash ? dataStart * PAGE : 0;
    this.waitsForFlash = this.rootIsFlash && dice.chance(0.3);
    if (this.waitsForFlash) this.freeEdges = this.freeEdges.filter((edge) => edge > this.lowestRam + KB);
    this.xpc = this.segment();
    this.mapMemory((stackStart << 4) | dataStart);

    const isSeamless = this.valueOf('STACKSEG') === this.valueOf('DATASEG') && stackStart > dataStart;
    this.seam = isSeamless && dice.chance(0.5) ? this.reserve(stackStart * PAGE) : null;
    this.stackTop = this.chooseStackTop(stackStart * PAGE);
    this.vectors = this.takeEdge((edge) => !isPageEdge(edge));
    this.checksum = this.takeEdge((edge) => edge >= this.lowestRam) + 0x100;
    this.dataEdge = this.reserve(dice.pick([stackStart * PAGE, dataStart * PAGE, XPC_WINDOW, 0]));
    const edges = [
      dataStart * PAGE,
      stackStart * PAGE,
      XPC_WINDOW,
      XPC_WINDOW + PAGE,
      0,
      dice.int(1, 13) * PAGE,
    ];
    this.dataPlaces = [this.checksum + 0x100, ...dice.some(edges, 0.15).map((edge) => this.reserve(edge))];
    if (dice.chance(0.3)) this.dataPlaces.push(this.stackTop - 8);

    this.remaps = dice.list(dice.int(1, 3), () => this.remap());
    if (this.seam !== null) this.remaps.unshift({ name: 'STACKSEG', value: this.segment() });
    this.timerInterrupts = dice.chance(0.3);
    this.enableInterrupts();
    this.hasUserMode = is3000A && dice.chance(0.35);
    if (this.hasUserMode) this.set('EDMR', 0xc0);
    if (is3000A) this.protect();
    this.hasEthernet = dice.chance(0.12);
    if (this.hasEthernet) this.openEthernetBanks(dice.byte() & 0xc0);
    this.hasSpi = dice.chance(0.15);
    if (this.hasSpi) this.openClockedPort();
  }

  valueOf(name: string): number {
    return this.settings.findLast((setting) => setting.name === name)?.value ?? 0;
  }

  dataAddress(): number {
    const { dice } = this;
    return (dice.pick(this.dataPlaces) + (dice.chance(0.7) ? dice.int(-4, 4) : dice.int(-140, 140))) & 0xffff;
  }

  /** Where a routine of that size starts: mostly so that it lies across an edge. */
  codeAddress(size: number): number {
    const { dice } = this;
    return Math.max(
      0,
      this.takeEdge(dice.pick([isPageEdge, (edge) => this.isMappingEdge(edge), () => true])) -
        dice.int(0, dice.chance(0.7) ? size : 0),
    );
  }

  farPlace(size: number): { address: number; xpc: number } {
    const { dice } = this;
    const edge = XPC_WINDOW + dice.pick([0x200, 0x200, KB, PAGE, PAGE]);
    return {
      address: Math.max(XPC_WINDOW, edge - dice.int(0, dice.chance(0.5) ? size : 0)),
      xpc: (this.xpc + 2 * ++this.farRoutines) & 0xff,
    };
  }

  private set(name: string, value: number): void {
    this.settings.push({ name, value: value & 0xff });
  }

  /** Clear of the first quadrant, which may be flash. */
  private segment(): number {
    return this.dice.int(0x40, 0xd0);
  }

  private bank(chip: number): number {
    const { dice } = this;
    const waits = dice.chance(0.7) ? this.usualWaits : dice.int(0, 3) << 6;
    return waits | chip | (dice.chance(0.15) ? dice.int(1, 3) << 4 : 0);
  }

  private mapMemory(segsize: number): void {
    const { dice } = this;
    this.set('MB0CR', this.bank(this.rootIsFlash ? FLASH | dice.pick([0, WRITE_INHIBIT]) : RAM));
    if (this.waitsForFlash) this.set('MB0CR', this.usualWaits | FLASH);
    for (const name of ['MB1CR', 'MB2CR', 'MB3CR']) this.set(name, this.bank(RAM));
    this.set('SEGSIZE', segsize);
    this.set('DATASEG', this.segment());
    this.set('STACKSEG', dice.chance(0.3) ? this.valueOf('DATASEG') : this.segment());
    this.set('MMIDR', WIDE_IO | (dice.chance(0.25) ? DATA_ONLY | dice.int(0, 15) : 0));
    if (this.valueOf('MMIDR') & DATA_ONLY) this.set('RAMSR', dice.int(0, (segsize & 0xf0) - 1));
    if (dice.chance(0.1)) this.set('MECR', dice.int(5, 7));
    if (dice.chance(0.2)) this.set('BDCR', 0x80);
    this.set('IB1CR', dice.int(0, 0xff) | 0x08);
  }

  private remap(): Setting {
    const { dice } = this;
    const bank = `MB${dice.int(0, 3)}CR`;
    const [name, value] = dice.pick<[string, number]>([
      ['DATASEG', this.segment()],
      ['STACKSEG', this.segment()],
      ['SEGSIZE', this.valueOf('SEGSIZE') + dice.pick([1, -1, 0x10, -0x10])],
      ['MMIDR', this.valueOf('MMIDR') ^ dice.pick([1, 2, 4, 8, DATA_ONLY, DATA_ONLY | 5])],
      ['RAMSR', dice.int(0, 0xdf)],
      ['MECR', dice.int(4, 7)],
      ['BDCR', this.valueOf('BDCR') ^ 0x80],
      [bank, this.valueOf(bank) ^ dice.pick([0x40, 0x80, 0xc0])],
      [bank, this.valueOf(bank) ^ dice.pick([0x10, WRITE_INHIBIT, RAM, RAM, NO_CHIP])],
    ]);
    return { name, value: value & 0xff };
  }

  private chooseStackTop(stackSegment: number): number {
    const { dice } = this;
    if (dice.chance(0.6)) return this.takeEdge((edge) => edge >= this.lowestRam) + 0x180;
    const edge = dice.pick([stackSegment, stackSegment, dice.int(9, 13) * PAGE, XPC_WINDOW, 0xf000, 0]);
    return (this.reserve(edge) + dice.int(-4, 40)) & 0xffff;
  }

  private enableInterrupts(): void {
    const { dice } = this;
    const onBothEdges = 0x0c;
    this.set('GCSR', dice.pick([0x08, 0x08, 0x08, 0x04, 0x00]) | (this.timerInterrupts ? dice.int(0, 3) : 0));
    this.set('I0CR', onBothEdges | dice.int(1, 3));
    this.set('I1CR', onBothEdges | dice.int(1, 3));
    if (!this.timerInterrupts && dice.chance(0.5)) return;
    this.set('TAT1R', dice.byte());
    this.set('TACSR', 0x01);
    this.set('TBCR', (dice.int(0, 2) << 2) | (this.timerInterrupts ? dice.int(1, 3) : 0));
    this.set('TBL1R', dice.byte());
    this.set('TBCSR', 0x03);
  }

  private openEthernetBanks(waits: number): void {
    for (const name of ['IB2CR', 'IB3CR']) this.set(name, waits | 0x08);
  }

  private openClockedPort(): void {
    const settings = {
      TACSR: 1,
      TAT5R: this.dice.pick([0, 0, 1, 4]),
      SBCR: CLOCKED_MASTER,
      PCFR: 0x10,
      PDDR: 3,
      PDDDR: 3,
    };
    for (const [name, value] of Object.entries(settings)) this.set(name, value);
  }

  private protect(): void {
    const { dice } = this;
    if (dice.chance(0.2)) {
      // The limits lie 16 bytes inside the pages that the registers name.
      this.set('STKLLR', (this.stackTop >> 8) - dice.int(0, 1));
      this.set('STKHLR', (this.stackTop >> 8) + dice.int(0, 2));
      this.set('STKCR', 1);
    }
    if (!dice.chance(this.hasUserMode ? 0.6 : 0.1)) return;
    this.set('WPCR', dice.int(0, 1));
    for (const name of dice.some(['WPLR', 'WPHR'], 0.5)) this.set(name, 1 << dice.int(0, 7));
    this.set('WPSAR', (this.valueOf(dice.pick(['DATASEG', 'STACKSEG'])) + dice.int(0, 13)) >> 4);
    for (const name of ['WPSALR', 'WPSAHR']) this.set(name, dice.byte() & dice.byte());
  }

  private reserve(edge: number): number {
    this.freeEdges = this.freeEdges.filter((other) => Math.abs(other - edge) > KB);
    return edge;
  }

  /** Where a segment or the RAM segment starts, now or after a remap. */
  private isMappingEdge(edge: number): boolean {
    return [...this.settings, ...this.remaps].some(({ name, value }) =>
      name === 'RAMSR'
        ? edge === (value >> 2) * KB
        : name === 'SEGSIZE' && [value >> 4, value & 15].includes(edge / PAGE),
    );
  }

  private takeEdge(suits: (edge: number) => boolean): number {
    const suitable = this.freeEdges.filter(suits);
    const choices = [suitable, this.freeEdges, [KB]].find(({ length }) => length > 0)!;
    return this.reserve(this.dice.pick(choices));
  }
}
