import * as L from '../../../../as-core/layout';
import { InputError } from '../../../common/errors';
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

/** A watched expression's value, and the memory and registers that it was worked out from. */
export interface Sample {
  readonly text: string;
  readonly sources: readonly Pick<Watchpoint, 'kind' | 'address' | 'length'>[];
}

type Test = () => boolean;

interface Point {
  readonly view: Breakpoint | Watchpoint;
  /** For a watchpoint, once the instruction that set it off is over. Gives what to add to the stop, or null for none. */
  confirm?(): Partial<Outcome> | null;
  resample?(): void;
  remove(): void;
}

/** A condition that cannot be worked out stops the machine, and says why. */
function verdictOf(test?: Test): Partial<Outcome> | null {
  try {
    return !test || test() ? {} : null;
  } catch (error) {
    if (error instanceof InputError) return { message: error.message };
    throw error;
  }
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

  /** By the point's id, the earliest first. */
  private readonly hits = new Map<number, Outcome>();
  private nextId = 1;
  private readonly points = new Map<number, Point>();
  private readonly codeMarks = new Set<CodeMark>();
  private readonly memoryWatches = new Set<Watchpoint>();
  /** By address in the core's memory. */
  private watchedBytes = new Map<number, { watch: Watchpoint; address: Address }[]>();
  private readonly writeWatches = new Map<number, () => void>();
  private watchedLayout = '';
  private stopFollowing: (() => void) | null = null;

  constructor(private readonly target: Target) {
    const { memory } = target.system;
    memory.onWatchedRead = (logical, physical, value) => this.accessed(logical, physical, value, false);
    memory.onRemap = () => this.follow();
  }

  get all(): (Breakpoint | Watchpoint)[] {
    return [...this.points.values()].map(({ view }) => view);
  }

  /** What stopped the last run, if one of these did. */
  takeHit(): Outcome | null {
    const hits = [...this.hits].flatMap(([id, hit]) => {
      const confirm = this.points.get(id)?.confirm;
      const more = confirm ? confirm() : {};
      return more ? [{ ...hit, ...more }] : [];
    });
    this.hits.clear();
    return hits[0] ?? null;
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

  /** `testAt` may refuse an address, and then nothing is set. */
  addBreakpoint(
    addresses: readonly Address[],
    testAt: (address: Address) => Test,
    condition?: string,
  ): Breakpoint {
    const { target } = this;
    const tests = addresses.map(testAt);
    const id = this.nextId++;
    const arrive = (test: Test): StopCause | void => {
      if (!this.isLive(id) || target.cycles === this.passAt) return;
      const verdict = condition === undefined ? test() && {} : verdictOf(test);
      if (!verdict) return;
      this.hits.set(id, { ...BREAKPOINT, id, ...verdict });
      return BREAKPOINT;
    };
    const unmarks = addresses.map((address, at) => this.markCode(address, () => arrive(tests[at])));
    const places = addresses.map((at) => target.placeOf(at));
    const view: Breakpoint = { id, kind: 'breakpoint', places, ...(condition && { condition }) };
    this.points.set(id, { view, remove: () => unmarks.forEach((unmark) => unmark()) });
    return view;
  }

  addWatchpoint(wanted: Omit<Watchpoint, 'id'>, test?: Test): Watchpoint {
    const view = { id: this.nextId++, ...wanted };
    this.points.set(view.id, { view, confirm: () => verdictOf(test), remove: this.watch(view) });
    return view;
  }

  /** Watches all that the value depends on, which a pointer or an index may move. */
  addChangeWatch(
    named: Pick<Watchpoint, 'text' | 'expression' | 'condition'>,
    sample: () => Sample,
    test?: Test,
  ): Watchpoint {
    let last: Sample = { text: '', sources: [] };
    let unwatches: (() => void)[] = [];
    const view: Watchpoint = { id: this.nextId++, ...named, access: 'write', ...sample().sources[0] };
    const remove = (): void => unwatches.forEach((unwatch) => unwatch());
    const resample = (): void => {
      const { sources } = last;
      last = sample();
      if (JSON.stringify(sources) === JSON.stringify(last.sources)) return;
      remove();
      // An input changes with no write, and the firmware learns of it by reading.
      unwatches = last.sources.map((source) =>
        this.watch({ ...view, ...source, access: source.kind === 'io' ? 'access' : 'write' }),
      );
    };
    const confirm = (): Partial<Outcome> | null => {
      const from = last.text;
      resample();
      const verdict = from === last.text ? null : verdictOf(test);
      return verdict && { ...verdict, change: { from, to: last.text } };
    };
    resample();
    this.points.set(view.id, { view, confirm, resample, remove });
    return view;
  }

  /** After the machine has moved unwatched, the values that it has now are no change. */
  resample(): void {
    // A replay may enter the next checkpoint between an access and its confirmation.
    if (this.hits.size > 0) return;
    for (const point of this.points.values()) point.resample?.();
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
    memory.onWatchedRead = memory.onRemap = null;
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

  private watch(view: Watchpoint): () => void {
    if (view.kind === 'memory') return this.watchMemory(view);
    return this.target.system.io.watch({ accessed: (access) => this.ioAccessed(view, access) });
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
      length,
      ...[0, 1, 2, 3].map((bank) => locationOf(memory.locate(bank << 18))),
      ...Array.from({ length: (length >> 12) + 2 }, (_, page) =>
        locate(offsetAddress(address, Math.min(page << 12, length - 1))),
      ),
    ]);
    if (layout.join() === this.watchedLayout) return false;
    this.watchedLayout = layout.join();

    for (const unwatch of this.writeWatches.values()) unwatch();
    this.writeWatches.clear();
    const written = (logical: number, physical: number, value: number): void =>
      this.accessed(logical, physical, value, true);
    this.watchedBytes = new Map();
    const readPages = new Set<number>();
    for (const watch of memoryWatches) {
      for (let offset = 0; offset < watch.length; offset++) {
        const address = offsetAddress(watch.address, offset);
        const location = locate(address);
        if (location === NOWHERE) continue;
        this.watchedBytes.set(location, [...(this.watchedBytes.get(location) ?? []), { watch, address }]);
        if (catches(watch, true) && !this.writeWatches.has(location))
          this.writeWatches.set(location, memory.watchWrites(location, written));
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
    for (const { watch, address } of this.watchedBytes.get(locationOf(byte)) ?? []) {
      if (!catches(watch, write)) continue;
      const previous = write ? { previous: byte!.chip.bytes[byte!.offset] } : {};
      this.trip(watch, { write, address, value, ...previous });
    }
  }

  private ioAccessed(watch: Watchpoint, { external, address, write, value }: IoAccess): void {
    const offset = address - watch.address.logical;
    if (external !== (watch.kind === 'external-io') || offset < 0 || offset >= watch.length) return;
    if (catches(watch, write)) this.trip(watch, { write, address: { logical: address }, value });
  }

  private trip({ id }: Watchpoint, access: Access): void {
    if (!this.isLive(id)) return;
    if (!this.hits.has(id)) this.hits.set(id, { reason: 'watchpoint', id, access });
    this.target.system.runner.stop({ reason: 'watchpoint' });
  }
}
