import * as L from '../../../as-core/layout';
import type { BlockCache } from '../../../translator/cache/block-cache';
import { WAIT_STATES } from '../../../translator/cache/keys';
import { OPEN_BUS } from '../io-bus';
import { Listeners } from '../listeners';
import type { ChipContext } from '../unit';
import type { Core } from '../cpu/core';
import { hex } from '../../common/hex';
import type { ChipWiring, MemoryDevice } from './device';
import { Mmu } from './mmu';

export interface MemoryChip {
  readonly name: string;
  readonly wiring: ChipWiring;
  /** Where `bytes` starts in the core's memory. */
  readonly base: number;
  readonly bytes: Uint8Array;
  readonly device: MemoryDevice;
  /** The offsets between which all lies that was put there from outside the CPU. */
  readonly loaded: { start: number; end: number };
}

/** A byte of logical data space that the host serves. */
export interface HostPort {
  read(): number;
  write(value: number): void;
}

/** An access that the core left to the host. `logical` is -1 for one that bypasses the segments. */
export type AccessHook = (logical: number, physical: number, value: number) => void;

const QUADRANTS = [0, 1, 2, 3];
const PAGE = 0x1000;

/** The board's memory chips behind the four banks, and every access that is more than a plain one. */
export class MemoryBus {
  readonly chips: readonly MemoryChip[];
  readonly mmu: Mmu;
  /** Asked about a write to a page whose PAGE_RULES protect it. False refuses it. */
  permitWrite: ((logical: number, physical: number) => boolean) | null = null;
  /** Told of reads in pages with READS_WATCHED. */
  onWatchedRead: AccessHook | null = null;
  /** By address in the core's memory. */
  private readonly writeHooks = new Map<number, readonly { call: AccessHook }[]>();
  private readonly unwrittenPages = new Map<number, (page: number) => void>();
  /** Told that an address may lead somewhere else, before the core's tables follow. */
  onRemap: (() => void) | null = null;

  /** Told of bytes that were put into a chip from outside the CPU, by their place in the core's memory. */
  readonly loads: Listeners<{ location: number; length: number }>;

  private explainedInhibit = false;
  private port: HostPort | null = null;
  private readonly banks: { chip: MemoryChip | undefined; invert: number; writeInhibited: boolean }[] = [];

  constructor(
    private readonly context: ChipContext,
    private readonly core: Core,
    private readonly cache: BlockCache,
    wirings: readonly ChipWiring[],
    bases: readonly number[],
  ) {
    const { memory } = core;
    this.loads = new Listeners(context.services);
    memory.u8.fill(OPEN_BUS, L.OPEN_BUS_PAGE, L.OPEN_BUS_PAGE + PAGE);
    memory.set(L.HOST_PORT, -1);
    this.mmu = context.add(
      'mmu',
      new Mmu(context, core, (banks, sparesWindow) => this.remap(banks, sparesWindow)),
    );
    this.chips = wirings.map((wiring, index) => {
      const base = bases[index];
      const name = `${wiring.kind}${wiring.select}`;
      const bytes = memory.u8.subarray(base, base + wiring.size);
      if (wiring.kind === 'flash') bytes.fill(0xff);
      const device = wiring.create({
        context,
        name,
        bytes,
        contentsChanged: (start, end) => cache.invalidate(base + start, base + end),
        accessChanged: () => this.remap(),
      });
      return { name, wiring, base, bytes, device, loaded: { start: bytes.length, end: 0 } };
    });
  }

  /** The one way in which the host changes where an address leads. It rebuilds the core's tables. */
  remap(quadrants: readonly number[] = QUADRANTS, sparesWindow = false): void {
    for (const quadrant of quadrants) this.describeBank(quadrant);
    this.onRemap?.();
    // Whoever follows the mapping may change PAGE_RULES, on which the XPC window's tables depend too.
    if (sparesWindow && !this.onRemap) this.core.exports.mapSegments();
    else this.core.exports.mapAll();
  }

  attachPort(logical: number, port: HostPort): void {
    this.port = port;
    this.core.memory.set(L.HOST_PORT, logical);
    this.remap();
  }

  /** The chip that a physical address selects now, and the offset in it. */
  locate(physical: number, quadrant = physical >> 18): { chip: MemoryChip; offset: number } | null {
    const { chip, invert } = this.banks[quadrant];
    return chip ? { chip, offset: (physical ^ invert) & (chip.bytes.length - 1) } : null;
  }

  locateLogical(logical: number, space: 'code' | 'data'): ReturnType<MemoryBus['locate']> {
    const physical = this.physicalAddress(logical, space);
    return this.locate(physical, this.core.exports.quadrantOf(logical, physical));
  }

  physicalAddress(logical: number, space: 'code' | 'data'): number {
    return this.core.exports.physicalAddress(logical, space === 'code');
  }

  /** The stored byte, with no side effect. */
  peek(logical: number, space: 'code' | 'data'): number {
    const place = this.locateLogical(logical, space);
    return place ? place.chip.bytes[place.offset] : OPEN_BUS;
  }

  /** Changes a chip's contents from outside, whatever protects them. */
  load(chip: MemoryChip, offset: number, bytes: Uint8Array): void {
    chip.bytes.set(bytes, offset);
    this.cache.invalidate(chip.base + offset, chip.base + offset + bytes.length);
    this.noteLoad(chip, offset, bytes.length);
  }

  noteLoad({ base, loaded }: MemoryChip, offset: number, length: number): void {
    [loaded.start, loaded.end] = [Math.min(loaded.start, offset), Math.max(loaded.end, offset + length)];
    this.loads.emit({ location: base + offset, length });
  }

  read(logical: number, physical: number, quadrant: number): number {
    if (this.isPort(logical)) return this.port!.read() & 0xff;
    const place = this.locate(physical, quadrant);
    if (!place) return OPEN_BUS;
    const { chip, offset } = place;
    const value = chip.device.plainReads ? chip.bytes[offset] : chip.device.read!(offset);
    if (this.rulesOf(physical) & L.READS_WATCHED) this.onWatchedRead?.(logical, physical, value);
    return value;
  }

  /** Whether a read would give a busy chip's status, and concern nobody else. */
  isStatusRead(logical: number, physical: number, quadrant: number): boolean {
    const isSeen = this.isPort(logical) || (this.rulesOf(physical) & L.READS_WATCHED) !== 0;
    return !isSeen && this.banks[quadrant].chip?.device.busy === true;
  }

  /** Whether a write concerns nothing but the byte, and the code that was made from it. */
  isPlainWrite(logical: number, physical: number, quadrant: number, inUserMode: boolean): boolean {
    const place = this.locate(physical, quadrant);
    if (!place?.chip.device.plainWrites || this.banks[quadrant].writeInhibited) return false;
    const isWatched = this.core.memory.isMarked(place.chip.base + place.offset, L.MARK_WATCHED);
    const rule = inUserMode ? L.PROTECTED_FROM_USER : L.PROTECTED_FROM_SYSTEM;
    return !isWatched && !this.isPort(logical) && (this.rulesOf(physical) & rule) === 0;
  }

  write(logical: number, physical: number, quadrant: number, value: number): void {
    if (this.isPort(logical)) return this.port!.write(value);
    if (this.isProtected(physical) && this.permitWrite?.(logical, physical) === false) return;
    const place = this.locate(physical, quadrant);
    if (!place) return;
    const { chip, offset } = place;
    if (this.banks[quadrant].writeInhibited) return this.explainInhibitedWrite(chip, physical, quadrant);
    if (this.core.memory.isMarked(chip.base + offset, L.MARK_WATCHED))
      this.tellOfWrite(chip.base + offset, logical, physical, value);
    if (!chip.device.plainWrites) return chip.device.write!(offset, value);
    if (chip.bytes[offset] === value) return;
    chip.bytes[offset] = value;
    this.cache.rewritten(chip.base + offset);
  }

  /** Calls back in front of each write to that byte of the core's memory. Returns the function that stops it. */
  watchWrites(location: number, call: AccessHook): () => void {
    const { writeHooks, core } = this;
    const hook = { call };
    writeHooks.set(location, [...(writeHooks.get(location) ?? []), hook]);
    core.memory.mark(location, location + 1, L.MARK_WATCHED);
    return () => {
      const rest = writeHooks.get(location)!.filter((other) => other !== hook);
      if (rest.length > 0) return void writeHooks.set(location, rest);
      writeHooks.delete(location);
      if (!this.unwrittenPages.has(location - (location % PAGE)))
        core.memory.unmark(location, location + 1, L.MARK_WATCHED);
    };
  }

  /** Calls back in front of the first write to each page of that part of the core's memory. */
  watchFirstWrites(start: number, end: number, call: (page: number) => void): void {
    for (let page = start; page < end; page += PAGE) this.unwrittenPages.set(page, call);
    this.core.memory.mark(start, end, L.MARK_WATCHED);
  }

  private tellOfWrite(location: number, logical: number, physical: number, value: number): void {
    const { writeHooks, unwrittenPages } = this;
    const page = location - (location % PAGE);
    unwrittenPages.get(page)?.(page);
    if (unwrittenPages.delete(page))
      this.core.memory.unmarkPage(page, L.MARK_WATCHED, (at) => writeHooks.has(at));
    for (const { call } of writeHooks.get(location) ?? []) call(logical, physical, value);
  }

  private describeBank(quadrant: number): void {
    const { memory } = this.core;
    const { select, strobes, invert, waitCode, writeInhibited } = this.mmu.bank(quadrant);
    const chip = this.chipAt(select, strobes);
    const bank = L.BANKS + quadrant * L.BANK_SIZE;
    memory.set(bank + L.BANK_BASE, chip?.base ?? L.OPEN_BUS_PAGE);
    memory.set(bank + L.BANK_MASK, (chip?.wiring.size ?? PAGE) - 1);
    memory.set(bank + L.BANK_INVERT, invert);
    memory.set(bank + L.BANK_WAIT_CODE, waitCode);
    memory.set(bank + L.BANK_WAITS, WAIT_STATES[waitCode] << L.METER_SHIFT);
    memory.set(bank + L.BANK_DROPS_WRITES, Number(!chip || (writeInhibited && this.explainedInhibit)));
    memory.set(bank + L.BANK_READABLE, Number(chip?.device.plainReads ?? true));
    memory.set(bank + L.BANK_WRITABLE, Number(chip?.device.plainWrites === true && !writeInhibited));
    this.banks[quadrant] = { chip, invert, writeInhibited };
  }

  private chipAt(select: number, strobes: number): MemoryChip | undefined {
    for (const chip of this.chips)
      if (chip.wiring.select === select && chip.wiring.strobes === strobes) return chip;
    return undefined;
  }

  private explainInhibitedWrite(chip: MemoryChip, physical: number, quadrant: number): void {
    if (this.explainedInhibit) return;
    this.explainedInhibit = true;
    for (const each of QUADRANTS) this.describeBank(each);
    const target = chip.wiring.kind === 'flash' ? 'flash without the unlock sequence' : 'RAM';
    const message = `Firmware wrote to ${target} at ${hex(physical, 5)}, where MB${quadrant}CR inhibits writes`;
    this.context.services.notice('write-inhibited', message);
  }

  private isPort(logical: number): boolean {
    return this.port !== null && logical === this.core.memory.get(L.HOST_PORT);
  }

  private isProtected(physical: number): boolean {
    return (this.rulesOf(physical) & (L.PROTECTED_FROM_USER | L.PROTECTED_FROM_SYSTEM)) !== 0;
  }

  private rulesOf(physical: number): number {
    return this.core.memory.u8[L.PAGE_RULES + (physical >> 12)];
  }
}
