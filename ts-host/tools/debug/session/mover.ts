import { nextTurn } from '../../../machine/pacing/pacing';
import { RealTime } from '../../../machine/pacing/real-time';
import { SliceSize } from '../../../machine/pacing/slice-size';
import type { Debugger, DebugStop, MoveLimits } from '../debugger';

export type MoveName = {
  [Name in keyof Debugger]: Debugger[Name] extends () => DebugStop ? Name : never;
}[keyof Debugger];

/** A move of the debugger, or a function that begins one. */
export type Move = MoveName | ((limits: MoveLimits) => DebugStop);

export interface MoveOptions {
  /** The most emulated time that it may take. */
  readonly seconds?: number;
  /** Keeps to the wall clock, but for what has been recorded already. */
  readonly realTime?: boolean | (() => boolean);
  /** Rests while the firmware only waits. At full speed that takes a core, and pushes all else out of the history. */
  readonly napsWhenIdle?: boolean;
}

/** What takes part in each slice of a move. */
export interface SliceHooks {
  beforeSlice?(): void;
  afterSlice?(): void;
  /** The machine stands still until a returned promise resolves: a reader of its output is behind. */
  wait?(): Promise<unknown> | undefined;
}

/** How long a board sleeps that has caught up with the wall clock, or is idle. */
const NAP_MS = 10;
const SHORTEST_SLICE_SECONDS = 1e-6;
/** After a slice with fewer instructions than one in this many clocks, the firmware is only waiting. */
const IDLE_CLOCKS_PER_INSTRUCTION = 10_000;

/** Runs one move at a time in slices, with turns of the event loop between them. */
export class Mover {
  private current: { pause(): void } | null = null;
  private nap: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly hooks: SliceHooks) {}

  get moving(): boolean {
    return this.current !== null;
  }

  start(
    debug: Debugger,
    move: Move,
    { seconds = Infinity, realTime = false, napsWhenIdle = false }: MoveOptions,
    onStop: (stop: DebugStop) => void,
    onError: (error: unknown) => void,
  ): void {
    const { machine } = debug;
    const [size, clock] = [new SliceSize(), new RealTime(machine)];
    const end = machine.seconds + seconds;
    let step = typeof move === 'string' ? debug[move].bind(debug) : move;
    let stop: DebugStop;
    const finish = (last: DebugStop): void => {
      this.cancel();
      onStop(last);
    };
    const self = { pause: () => finish({ ...stop, reason: 'stopped' }) };

    const slice = (): void => {
      this.hooks.beforeSlice?.();
      const [before, startTime] = [machine.stats, performance.now()];
      const paced = (typeof realTime === 'function' ? realTime() : realTime) && !debug.history.inPast;
      const left = Math.max(0, end - machine.seconds);
      const allowed = Math.min(left, paced ? Math.max(clock.lag, SHORTEST_SLICE_SECONDS) : Infinity);
      stop = step({ cycles: size.cycles, seconds: allowed });
      step = (limits) => debug.resume(limits);
      this.hooks.afterSlice?.();
      if (this.current !== self) return;
      const after = machine.stats;
      const cycles = after.cycles - before.cycles;
      const isOverdue = machine.seconds >= end || (cycles === 0 && left < Infinity && allowed === left);
      if (stop.reason !== 'limit' || isOverdue) return finish(stop);
      size.adapt(Math.abs(cycles), performance.now() - startTime);

      const skipped = after.skippedInstructions - before.skippedInstructions;
      const isIdle =
        (after.instructions - before.instructions - skipped) * IDLE_CLOCKS_PER_INSTRUCTION < cycles;
      if (!paced) clock.restart();
      const rests = paced ? 1000 * clock.lag < NAP_MS / 2 : isIdle && napsWhenIdle && seconds === Infinity;
      const wait = this.hooks.wait?.();
      if (wait) void wait.then(nextTurn).then(turn);
      else if (rests) this.nap = setTimeout(turn, NAP_MS);
      else void nextTurn().then(turn);
    };
    const turn = (): void => {
      try {
        if (this.current === self) slice();
      } catch (error) {
        this.cancel();
        onError(error);
      }
    };
    this.cancel();
    this.current = self;
    turn();
  }

  /** The move stops with the reason `stopped`. */
  pause(): void {
    this.current?.pause();
  }

  /** The move ends without a word. */
  cancel(): void {
    this.current = null;
    clearTimeout(this.nap);
  }
}
