import * as L from '../../../../as-core/layout';
import { SEGMENT_REGISTERS } from '../../../chip/memory/mmu';
import type { IoAccess } from '../../../chip/io-watcher';
import type { StopCause } from '../../../machine/run/runner';
import { breakMarksOf, type MarkCallback } from '../break-marks';
import { type Address, farPhysical, offsetAddress } from '../symbols';
import type { ChipByte, Target } from './target';
import type { Access, Breakpoint, Outcome, Watchpoint } from './types';

/** A callback at an address, and the byte that the address leads to now. */
interface CodeMark {
  readonly address: Address;
  readonly call: MarkCallback;
  location: number;
  unmark?: () => void;
}

const BREAKPOINT: StopCause = { reason: 'breakpoint' };
const NOWHERE = -1;
const PHYSICAL_PAGES = 256;

const locationOf = (byte: ChipByte | null): number => (byte ? byte.chip.base + byte.offset : NOWHERE);
const catches = ({ access }: Watchpoint, write: boolean): boolean => access !== (write ? 'read' : 'write');

/** Breakpoints and watchpoints. They are set on addresses, and move from byte to byte as the MMU changes. */
export class Points {
  /** False lets the machine run past them all. */
  armed = true;
  /** If set, the one point that can stop the machine. */
  only: number | null = null;
  /** Breakpoints are passed at this clock. */
  passAt = -1;

  private hit: Outcome | null = null;
  private nextId = 1;
  private readonly points = new Map<number, { view: Breakpoint | Watchpoint; remove(): void }>();
  private readonly codeMarks = new Set<CodeMark>();
  private readonly memoryWatches = new Set<Watchpoint>();
  /** By address in the core's memory. */
  private watchedBytes = new Map<number, { watch: Watchpoint; address: Address }[]>();
  private watchedLayout = '';
  private stopFollowing: (() => void) | null = null;

  constructor(private readonly target: Target) {
    const { memory } = target.system;
    memory.onWatchedRead = (logical, physical, value) => this.accessed(logical, physical, value, false);
    memory.onWatchedWrite = (logical, physical, value) => this.accessed(logical, physical, value, true);
    memory.onRemap = () => this.follow();
  }

  get all(): (Breakpoint | Watchpoint)[] {
    return [...this.points.values()].map(({ view }) => view);
  }

  /** What stopped the last run, if one of these did. */
  takeHit(): Outcome | null {
    const { hit } = this;
    this.hit = null;
    return hit;
  }

  /** For the debugger's own stops. Returns the function that takes the mark off. */
  markCode(address: Address, call: MarkCallback): () => void {
    const { xpc } = this.target.system.cpu.registers;
    const mark: CodeMark = { address: { xpc, ...address }, call, location: NOWHERE };
    this.codeMarks.add(mark);
    this.place(mark);
    this.followSegments();
    return () => {
      mark.unmark?.();
      this.codeMarks.delete(mark);
      this.followSegments();
    };
  }

  addBreakpoint(addresses: readonly Address[], condition: () => boolean): Breakpoint {
    const { target } = this;
    const id = this.nextId++;
    const arrive = (): StopCause | void => {
      if (!this.isLive(id) || target.cycles === this.passAt || !condition()) return;
      this.hit ??= { ...BREAKPOINT, id };
      return BREAKPOINT;
    };
    const unmarks = addresses.map((address) => this.markCode(address, arrive));
    const view: Breakpoint = { id, kind: 'breakpoint', places: addresses.map((at) => target.placeOf(at)) };
    this.points.set(id, { view, remove: () => unmarks.forEach((unmark) => unmark()) });
    return view;
  }

  addWatchpoint(wanted: Omit<Watchpoint, 'id'>): Watchpoint {
    const view = { id: this.nextId++, ...wanted };
    const remove =
      view.kind === 'memory'
        ? this.watchMemory(view)
        : this.target.system.io.watch({ accessed: (access) => this.ioAccessed(view, access) });
    this.points.set(view.id, { view, remove });
    return view;
  }

  remove(id: number): boolean {
    this.points.get(id)?.remove();
    return this.points.delete(id);
  }

  /** Moves each point to the byte that its address leads to now. */
  rebind(): void {
    if (this.follow()) this.target.system.core.exports.mapAll();
  }

  dispose(): void {
    const { memory } = this.target.system;
    for (const id of this.points.keys()) this.remove(id);
    memory.onWatchedRead = memory.onWatchedWrite = memory.onRemap = null;
  }

  /** Returns whether the core's page tables must be rebuilt. */
  private follow(): boolean {
    for (const mark of this.codeMarks) this.place(mark);
    return this.placeWatches();
  }

  private isLive(id: number): boolean {
    return this.armed && (this.only ?? id) === id;
  }

  private followSegments(): void {
    const addresses = [...this.codeMarks, ...this.memoryWatches].map(({ address }) => address);
    const needed = addresses.some((address) => farPhysical(address) === undefined);
    this.stopFollowing?.();
    const watcher = { writesTo: SEGMENT_REGISTERS, accessed: () => this.rebind() };
    this.stopFollowing = needed ? this.target.system.io.watch(watcher) : null;
  }

  private place(mark: CodeMark): void {
    const byte = this.target.locate(mark.address, 'code');
    if (locationOf(byte) === mark.location) return;
    mark.unmark?.();
    mark.location = locationOf(byte);
    mark.unmark = byte ? breakMarksOf(this.target.system).add(byte.chip, byte.offset, mark.call) : undefined;
  }

  private watchMemory(view: Watchpoint): () => void {
    const watch = { ...view, address: { xpc: this.target.system.cpu.registers.xpc, ...view.address } };
    const update = (): void => {
      this.followSegments();
      this.rebind();
    };
    this.memoryWatches.add(watch);
    update();
    return () => {
      this.memoryWatches.delete(watch);
      update();
    };
  }

  private placeWatches(): boolean {
    const { target, memoryWatches } = this;
    if (memoryWatches.size === 0 && this.watchedLayout === '') return false;
    const { core, memory } = target.system;
    const locate = (address: Address): number => locationOf(target.locate(address, 'data'));
    // One byte of each page tells whether anything has moved; the banks decide where the mirrors are.
    const layout = [...memoryWatches].flatMap(({ id, address, length }) => [
      id,
      ...[0, 1, 2, 3].map((bank) => locationOf(memory.locate(bank << 18))),
      ...Array.from({ length: (length >> 12) + 2 }, (_, page) =>
        locate(offsetAddress(address, Math.min(page << 12, length - 1))),
      ),
    ]);
    if (layout.join() === this.watchedLayout) return false;
    this.watchedLayout = layout.join();

    for (const location of this.watchedBytes.keys())
      core.memory.unmark(location, location + 1, L.MARK_WATCHED);
    this.watchedBytes = new Map();
    const readPages = new Set<number>();
    for (const watch of memoryWatches) {
      for (let offset = 0; offset < watch.length; offset++) {
        const address = offsetAddress(watch.address, offset);
        const location = locate(address);
        if (location === NOWHERE) continue;
        this.watchedBytes.set(location, [...(this.watchedBytes.get(location) ?? []), { watch, address }]);
        if (catches(watch, true)) core.memory.mark(location, location + 1, L.MARK_WATCHED);
        if (catches(watch, false)) readPages.add(location >> 12);
      }
    }
    const { u8 } = core.memory;
    for (let page = 0; page < PHYSICAL_PAGES; page++) {
      const watched = readPages.has(locationOf(memory.locate(page << 12)) >> 12);
      u8[L.PAGE_RULES + page] =
        (u8[L.PAGE_RULES + page] & ~L.READS_WATCHED) | (watched ? L.READS_WATCHED : 0);
    }
    return true;
  }

  private accessed(logical: number, physical: number, value: number, write: boolean): void {
    const { memory } = this.target.system;
    const byte = logical < 0 ? memory.locate(physical) : memory.locateLogical(logical, 'data');
    const found = this.watchedBytes
      .get(locationOf(byte))
      ?.find(({ watch }) => catches(watch, write) && this.isLive(watch.id));
    if (!found) return;
    const previous = write ? { previous: byte!.chip.bytes[byte!.offset] } : {};
    this.trip(found.watch, { write, address: found.address, value, ...previous });
  }

  private ioAccessed(watch: Watchpoint, { external, address, write, value }: IoAccess): void {
    const offset = address - watch.address.logical;
    if (external !== (watch.kind === 'external-io') || offset < 0 || offset >= watch.length) return;
    if (catches(watch, write)) this.trip(watch, { write, address: { logical: address }, value });
  }

  private trip({ id }: Watchpoint, access: Access): void {
    if (!this.isLive(id)) return;
    this.hit ??= { reason: 'watchpoint', id, access };
    this.target.system.runner.stop({ reason: 'watchpoint' });
  }
}
