import type { Machine } from '../../../machine/machine';
import { nextTurn } from '../../../machine/pacing/pacing';
import { Escort } from '../../harness/escort';
import type { Harness } from '../../harness/harness';
import { type Breakpoint, Debugger, type DebuggerOptions, type DebugStop, type Where } from '../debugger';
import { annotate, type SymbolTable } from '../symbols';
import { type Move, type MoveName, type MoveOptions, Mover, type SliceHooks } from './mover';

/** The terminal, the editor or the workbench. */
export interface SessionFront extends SliceHooks {
  notice(message: string): void;
}

/** A harness under a debugger, for any front end. Its moves give the event loop turns, and can be paused. */
export class DebugSession {
  readonly machine: Machine;
  debug: Debugger;

  private readonly mover: Mover;
  private readonly escort: Escort;
  private readonly beginning: { readonly snapshot: Uint8Array; readonly cycles: number };
  private readonly whereById = new Map<number, Where>();
  private options: DebuggerOptions = {};
  private betweenRepeats: { paused: boolean } | null = null;

  constructor(
    readonly harness: Harness,
    private readonly front: SessionFront,
  ) {
    const machine = (this.machine = harness.machine);
    this.escort = new Escort(harness);
    this.debug = this.newDebugger(harness.symbols().table);
    this.mover = new Mover(front);
    this.beginning = { snapshot: machine.snapshot(), cycles: machine.cycles };
  }

  get atStart(): boolean {
    return this.machine.cycles === this.beginning.cycles;
  }

  /** Back to the state in which it was opened, and to a test's first step. Breakpoints stay. */
  restart(): void {
    this.harness.restore(this.beginning.snapshot, 'the first state');
    this.escort.forget();
    if (this.harness.isTest) this.harness.playSteps();
  }

  load(snapshot: Uint8Array, name: string): void {
    const { isPlaying } = this.harness.trial;
    this.harness.restore(snapshot, name);
    this.escort.forget();
    if (isPlaying)
      this.front.notice("The test's steps cannot go on from a snapshot, and are no longer played");
  }

  get running(): boolean {
    return this.mover.moving || this.betweenRepeats !== null;
  }

  /** Replaces any move under way. The first slice runs at once, so a short step is over when this returns. */
  start(
    move: Move,
    options: MoveOptions,
    onStop: (stop: DebugStop) => void,
    onError: (error: unknown) => void,
  ): void {
    this.mover.start(
      this.debug,
      move,
      options,
      (stop) => {
        if (stop.id !== undefined && stop.message) this.front.notice(stop.message);
        onStop(stop);
      },
      onError,
    );
  }

  /** The stop has the reason `stopped` after a pause, and `limit` once `seconds` have passed on the board. */
  move(move: Move, options: MoveOptions = {}): Promise<DebugStop> {
    return new Promise((resolve, reject) => this.start(move, options, resolve, reject));
  }

  /** Ends early at any stop that is not the end of a step. */
  async repeat(move: MoveName, count: number, options: MoveOptions = {}): Promise<DebugStop> {
    for (let done = 1; ; done++) {
      const stop = await this.move(move, options);
      if (done === count || stop.reason !== 'step') return stop;
      const turn = (this.betweenRepeats = { paused: false });
      await this.front.wait?.();
      await nextTurn();
      this.betweenRepeats = null;
      if (turn.paused) return { ...stop, reason: 'stopped' };
    }
  }

  /** Getting there is a `step`. */
  async runTo(where: Where, options: MoveOptions = {}): Promise<DebugStop> {
    const { id } = this.debug.addBreakpoint(where);
    try {
      const stop = await this.move('continue', options);
      return stop.id === id ? { reason: 'step', place: stop.place, cycles: stop.cycles } : stop;
    } finally {
      this.debug.remove(id);
    }
  }

  pause(): void {
    if (this.betweenRepeats) this.betweenRepeats.paused = true;
    this.mover.pause();
  }

  /** Where each breakpoint was asked for, to set it again on another machine. */
  get wheres(): Where[] {
    return this.debug.points.map(({ id }) => this.whereById.get(id)).filter((where) => where !== undefined);
  }

  /** With the physical addresses that the MMU gives them now. */
  get breakpoints(): Breakpoint[] {
    return this.debug.points
      .filter((point) => point.kind === 'breakpoint')
      .map((point) => ({ ...point, places: point.places.map(({ address }) => this.debug.place(address)) }));
  }

  addBreakpoint(where: Where, condition?: string): Breakpoint {
    const breakpoint = this.debug.addBreakpoint(where, condition || undefined);
    this.whereById.set(breakpoint.id, where);
    return breakpoint;
  }

  toggleBreakpoint(where: Where): void {
    const { physical } = this.debug.place(where);
    const set = this.breakpoints.find(({ places }) => places.some((place) => place.physical === physical));
    if (set) this.debug.remove(set.id);
    else this.addBreakpoint(where);
  }

  keepHistory(keep: boolean): void {
    if (keep === (this.options.historyBytes !== 0)) return;
    this.options = keep ? {} : { historyBytes: 0 };
    this.exchange(this.debug.symbols, this.wheres);
  }

  /** The old names may be gone, so the breakpoints stay at their addresses. */
  useSymbols(symbols: SymbolTable): void {
    const addresses = this.breakpoints.flatMap(({ places }) => places.map(({ address }) => address));
    this.exchange(symbols, addresses);
  }

  /** Adds the symbols to one of the machine's messages. */
  annotate(message: string): string {
    return annotate(this.machine, this.debug.symbols, message);
  }

  dispose(): void {
    this.mover.cancel();
    this.debug.dispose();
  }

  private newDebugger(symbols: SymbolTable): Debugger {
    const debug = new Debugger(this.machine, symbols, this.options);
    Debugger.escort(debug, this.escort);
    return debug;
  }

  private exchange(symbols: SymbolTable, wheres: readonly Where[]): void {
    this.dispose();
    this.debug = this.newDebugger(symbols);
    this.whereById.clear();
    for (const where of wheres) this.addBreakpoint(where);
  }
}
