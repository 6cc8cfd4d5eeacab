// Keeps, for each bit of RAM and of the registers, whether it stems from RAM that nothing wrote.
import * as L from '../../../as-core/layout';
import type { MemoryChip } from '../../chip/memory/memory-bus';
import { volatileRams } from '../../machine/power-loss';
import type { System } from '../../machine/system';
import { DOUBT_RULES } from './doubt';
import type { Reporter } from './finding';
import { type Forecast, MAX_TERMS } from './forecast';
import { type Formula, maskOf, NO_TERM } from './formula';
import { ImageCopy } from './image-copy';

/** An origin is the address of the byte that nothing wrote, with one of these. 0 stands for the byte itself. */
const LOGICAL = 1 << 20;
const PHYSICAL = 1 << 21;
const ADDRESS = LOGICAL - 1;
const PAGE_WORDS = 0x400;
const SLOTS = L.REGISTERS_SIZE >> 2;

/** What the chip does with these is a result in itself. */
const STEERING: Record<number, string> = {
  [L.PC]: 'where this jumps to',
  [L.SP]: 'SP',
  [L.XPC]: 'XPC',
  [L.IIR]: 'IIR',
  [L.EIR]: 'EIR',
};

export type DescribeData = (address: number, isPhysical: boolean) => string;

/**
 * Copying such bits is harmless, and so is arithmetic on them. They are reported when they decide a branch, an
 * address or an output.
 */
export class UnwrittenCheck {
  /** By location in the core's memory. */
  private readonly memoryDoubt: Uint8Array;
  private readonly memoryOrigins: Int32Array;
  private readonly isRamPage: Uint8Array;
  private readonly imageCopy: ImageCopy;
  /** A bit for each slot that is in doubt. Only for those do the next two hold. */
  private doubtfulSlots = 0;
  private readonly slotDoubt = new Int32Array(SLOTS);
  private readonly slotOrigins = new Int32Array(SLOTS);
  private readonly termDoubt = new Int32Array(MAX_TERMS);
  private readonly termOrigins = new Int32Array(MAX_TERMS);
  /** Whether anything that the coming instruction reads is in doubt. */
  private doubtful = false;
  private remembered = new Map<number, Int32Array>();

  constructor(
    private readonly system: System,
    private readonly forecast: Forecast,
    private readonly reporter: Reporter,
    private readonly describe: DescribeData,
  ) {
    const size = system.core.memory.u8.length;
    this.memoryDoubt = new Uint8Array(size);
    this.memoryOrigins = new Int32Array(size);
    this.isRamPage = new Uint8Array(size >> 12);
    this.imageCopy = new ImageCopy(system);
    for (const { base, bytes } of this.rams) this.isRamPage.fill(1, base >> 12, (base + bytes.length) >> 12);
  }

  /** At power-on, only what was loaded has been written. Later, nothing is known against any byte. */
  begin(atPowerOn: boolean): void {
    this.forgetRegisters();
    this.imageCopy.forget();
    for (const chip of this.rams) {
      const { base, bytes, loaded } = chip;
      this.memoryDoubt.fill(atPowerOn ? 0xff : 0, base, base + bytes.length);
      this.memoryOrigins.fill(0, base, base + bytes.length);
      this.written(base + loaded.start, loaded.end - loaded.start);
    }
  }

  /** Returns the function that brings back what is unwritten now. It shares its unchanged pages with the last. */
  remember(): () => void {
    const { memoryDoubt, memoryOrigins, isRamPage } = this;
    const words = new Int32Array(memoryDoubt.buffer);
    const pages = new Map<number, Int32Array>();
    isRamPage.forEach((isRam, page) => {
      if (!isRam) return;
      const [now, before] = [
        words.subarray(page * PAGE_WORDS, (page + 1) * PAGE_WORDS),
        this.remembered.get(page),
      ];
      pages.set(page, before?.every((word, at) => word === now[at]) ? before : now.slice());
    });
    this.remembered = pages;
    return () => {
      this.forgetRegisters();
      for (const [page, doubt] of pages) {
        words.set(doubt, page * PAGE_WORDS);
        memoryOrigins.fill(0, page << 12, (page + 1) << 12);
      }
    };
  }

  lostPower(): void {
    for (const { base, bytes } of volatileRams(this.system))
      this.memoryDoubt.fill(0xff, base, base + bytes.length);
  }

  forgetRegisters(): void {
    this.doubtfulSlots = 0;
  }

  /** For a write that no instruction makes. */
  written(location: number, length = 1): void {
    if (length > 0) this.memoryDoubt.fill(0, location, location + length);
  }

  /** What earlier calls have left in a new local variable is as good as unwritten. */
  allocated(location: number): void {
    if (!this.isRamPage[location >> 12]) return;
    this.memoryDoubt[location] = 0xff;
    this.memoryOrigins[location] = 0;
  }

  /** Takes a quiet instruction whole, if nothing that it reads is in doubt. Its condition can only concern the PC. */
  passes({ readMask, writeMask }: Formula, codeLocation: number): boolean {
    if ((this.doubtfulSlots & readMask) !== 0 || this.memoryDoubt[codeLocation] !== 0) return false;
    this.doubtfulSlots &= ~writeMask;
    return true;
  }

  beforeStep(): void {
    const { forecast } = this;
    const pc = forecast.decoded.address;
    const code = forecast.codeLocation;
    if (this.memoryDoubt[code] !== 0)
      this.report('this instruction', this.memoryOrigins[code] || pc | LOGICAL);
    this.doubtful = this.readsDoubt();
    if (!this.doubtful) return;
    this.propagate();
    this.judge();
  }

  afterStep(): void {
    const { forecast, termDoubt, termOrigins, doubtful } = this;
    const { writes, accesses, writeMask, alwaysMask, stores } = forecast.formula;
    this.doubtfulSlots &= ~(forecast.taken ? writeMask : alwaysMask);
    for (let at = 0; doubtful && at < writes.length; at++) {
      const { slot, value, always } = writes[at];
      if (!always && !forecast.taken) continue;
      const bit = 1 << (slot >> 2);
      this.doubtfulSlots = termDoubt[value] === 0 ? this.doubtfulSlots & ~bit : this.doubtfulSlots | bit;
      this.slotDoubt[slot >> 2] = termDoubt[value];
      this.slotOrigins[slot >> 2] = termOrigins[value];
    }
    if (!forecast.taken || !stores) return;
    for (let at = 0; at < accesses.length; at++) {
      const { write, width, value } = accesses[at];
      for (let byte = 0; write && byte < width; byte++) {
        const location = forecast.locations[2 * at + byte];
        if (!this.isRamPage[location >> 12]) continue;
        this.imageCopy.noteStore(location, this.memoryDoubt[location] === 0xff);
        this.memoryDoubt[location] = doubtful ? termDoubt[value] >> (8 * byte) : 0;
        if (doubtful) this.memoryOrigins[location] = termOrigins[value];
      }
    }
  }

  /** SDCC's `exit` leaves the status in A. */
  exited(): void {
    if (this.doubtfulSlots & maskOf([L.A])) this.report('the exit status', this.slotOrigins[L.A >> 2]);
  }

  private get rams(): MemoryChip[] {
    return this.system.memory.chips.filter(({ wiring }) => wiring.kind === 'ram');
  }

  private readsDoubt(): boolean {
    const { readMask, accesses } = this.forecast.formula;
    let isLoadInDoubt = false;
    for (let at = 0; at < accesses.length; at++) {
      if (accesses[at].write) continue;
      this.noteLoad(at);
      isLoadInDoubt ||= this.loadDoubt(at) !== 0;
    }
    return isLoadInDoubt || (this.doubtfulSlots & readMask) !== 0;
  }

  private noteLoad(access: number): void {
    const { locations, formula, values } = this.forecast;
    const { space, width, address } = formula.accesses[access];
    for (let byte = 0; byte < width; byte++) {
      const location = locations[2 * access + byte];
      if (!this.isRamPage[location >> 12]) this.imageCopy.lastFlashLoad = location;
      else if (space === 'data' && this.imageCopy.takeVariable(location, values[address]))
        this.allocated(location);
    }
  }

  private loadDoubt(access: number): number {
    const { locations, formula } = this.forecast;
    if (this.isHostPort(access)) return 0;
    const high = formula.accesses[access].width === 2 ? this.memoryDoubt[locations[2 * access + 1]] : 0;
    return this.memoryDoubt[locations[2 * access]] | (high << 8);
  }

  private loadOrigin(access: number, doubt: number): number {
    const { locations, formula, values } = this.forecast;
    const { space, address } = formula.accesses[access];
    const byte = doubt & 0xff ? 0 : 1;
    const itself = (values[address] + byte) | (space === 'physical' ? PHYSICAL : LOGICAL);
    return this.memoryOrigins[locations[2 * access + byte]] || itself;
  }

  private isHostPort(access: number): boolean {
    const { formula, values } = this.forecast;
    const { space, address } = formula.accesses[access];
    return space === 'data' && values[address] === this.system.core.memory.get(L.HOST_PORT);
  }

  private propagate(): void {
    const { termDoubt: doubt, termOrigins: origins } = this;
    const values = this.forecast.evaluate();
    const { terms } = this.forecast.formula;
    for (let at = 0; at < terms.length; at++) {
      const { kind, left, right, mask } = terms[at];
      if (kind === 'constant' || kind === 'operand' || kind === 'next') doubt[at] = 0;
      else if (kind === 'slot') {
        doubt[at] = (this.doubtfulSlots >>> (left >> 2)) & 1 ? this.slotDoubt[left >> 2] : 0;
        origins[at] = this.slotOrigins[left >> 2];
      } else if (kind === 'load') origins[at] = this.loadOrigin(left, (doubt[at] = this.loadDoubt(left)));
      else {
        // A number added to itself is shifted, and its doubt with it.
        const isDoubled = kind === 'add' && left === right;
        const rule = DOUBT_RULES[kind];
        doubt[at] =
          mask &
          (isDoubled ? doubt[left] << 1 : rule(values[left], doubt[left], values[right], doubt[right]));
        origins[at] = origins[doubt[left] !== 0 ? left : right];
      }
    }
  }

  private judge(): void {
    const { forecast } = this;
    const { condition, accesses, writes, instruction } = forecast.formula;
    // DJNZ's condition is a whole byte, which one sure bit decides.
    if (condition !== NO_TERM && (forecast.values[condition] & ~this.termDoubt[condition]) === 0)
      this.require(condition, 'a branch');
    if (!forecast.taken) return;
    accesses.forEach(({ space, write, width, address, value }, at) => {
      this.require(address, `the address of a ${write ? 'write' : 'read'}`);
      const isOutput = space === 'io' || this.isHostPort(at);
      if (write && isOutput && !this.isBulkOutput)
        this.require(value, this.outputText(at), (1 << (8 * width)) - 1);
    });
    for (const { slot, value } of writes) {
      if (slot in STEERING) this.require(value, STEERING[slot]);
      if (slot === L.BC && instruction.repeat) this.require(value, 'the length of a block move');
    }
  }

  /** A block move to a device is a copy too: a frame or a page goes out with its padding. */
  private get isBulkOutput(): boolean {
    const { decoded, formula } = this.forecast;
    return decoded.io === 'IOE' && formula.accesses.some(({ write, space }) => !write && space === 'data');
  }

  private outputText(access: number): string {
    const { decoded, formula, values } = this.forecast;
    if (decoded.io === null) return 'a byte for the simulator interface';
    const address = values[formula.accesses[access].address];
    const { io } = this.system.context;
    const name =
      decoded.io === 'IOI' ? (io.at(address) ?? io.at(address & 0xff))?.definition.name : undefined;
    return `a write to ${name ?? `${decoded.io === 'IOI' ? 'internal' : 'external'} I/O`}`;
  }

  /** What has been reported is trusted from then on, so that one fault makes one finding. */
  private require(term: number, what: string, bits = -1): void {
    if ((this.termDoubt[term] & bits) === 0) return;
    this.report(what, this.termOrigins[term]);
    this.termDoubt.fill(0);
    this.forgetRegisters();
  }

  private report(what: string, origin: number): void {
    const { reporter } = this;
    if (!reporter.isNew()) return;
    const source = this.describe(origin & ADDRESS, (origin & PHYSICAL) !== 0);
    reporter.report(reporter.capture(`${what} depends on ${source}, which nothing has written`));
  }
}
