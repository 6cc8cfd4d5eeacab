import { NEVER } from '../../clock';
import type { PulseTrain } from '../../pulses';

export const COUNTER_MASK = 0x3ff;

/** A comparator as of its last write. Times are steps of the counter. */
export interface ComparatorState {
  /** The holding registers, TBMxR and TBLxR. */
  msb: number;
  lsb: number;
  /** When the value for `match` leaves the holding registers. */
  load: number;
  match: number;
  /** The match of a value that waits in the holding registers until `match`. */
  nextMatch: number;
  /** The matches before `match`. */
  total: number;
  /** The matches up to the last read of TBCSR. */
  seen: number;
}

/** What a comparator needs of Timer B. */
interface Counter {
  readonly state: { readonly comparators: readonly ComparatorState[] };
  readonly position: number;
  timeOfStep(step: number): number;
}

export function idleComparator(total = 0): ComparatorState {
  return { msb: 0, lsb: 0, load: 0, match: NEVER, nextMatch: NEVER, total, seen: total };
}

/** One of Timer B's match registers with its holding register. Each write of the LSB gives one match. */
export class Comparator implements PulseTrain {
  /** Matches never repeat by themselves. */
  readonly period = Infinity;
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly counter: Counter,
    private readonly index: number,
  ) {}

  private get state(): ComparatorState {
    return this.counter.state.comparators[this.index];
  }

  get count(): number {
    return this.countAt(this.counter.position);
  }

  /** The count of the peripheral clock at which the flag, which is clear, will be set. */
  get nextFlag(): number {
    return this.timeOf(this.state.seen + 1);
  }

  flagBy(steps: number): boolean {
    return this.countAt(steps) !== this.state.seen;
  }

  clearFlag(steps: number): void {
    this.state.seen = this.countAt(steps);
  }

  timeOf(target: number): number {
    const { match, nextMatch, total } = this.state;
    const step = target === total + 1 ? match : target === total + 2 ? nextMatch : NEVER;
    return step === NEVER ? Infinity : this.counter.timeOfStep(step);
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  notify(): void {
    for (const listener of this.listeners) listener();
  }

  writeMsb(value: number): void {
    const { state } = this;
    const steps = this.dropPastMatches();
    state.msb = value;
    const holding = state.load > steps || state.nextMatch !== NEVER;
    if (holding) this.planHeldValue(steps);
  }

  writeLsb(value: number): void {
    const { state } = this;
    const steps = this.dropPastMatches();
    state.lsb = value;
    if (state.match === NEVER) state.load = steps + 1;
    this.planHeldValue(steps);
  }

  private countAt(steps: number): number {
    const { match, nextMatch, total } = this.state;
    return total + (steps >= match ? 1 : 0) + (steps >= nextMatch ? 1 : 0);
  }

  /** Returns the counter's steps. */
  private dropPastMatches(): number {
    const { state } = this;
    const steps = this.counter.position;
    while (state.match <= steps) {
      state.total++;
      state.match = state.nextMatch;
      state.nextMatch = NEVER;
    }
    return steps;
  }

  private planHeldValue(steps: number): void {
    const { state } = this;
    if (state.load > steps) state.match = this.firstMatchFrom(state.load);
    else state.nextMatch = this.firstMatchFrom(state.match + 1);
    this.notify();
  }

  private firstMatchFrom(step: number): number {
    const { msb, lsb } = this.state;
    return step + (((((msb >> 6) << 8) | lsb) - step) & COUNTER_MASK);
  }
}
