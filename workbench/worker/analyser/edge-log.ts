import { Seen, type Trace } from '../../protocol';

export const EDGE_CAPACITY = 1 << 17;
/** From such an entry to the next, the pin was not being recorded. */
export const UNKNOWN = 0;

/** The latest changes of one pin, in the order of their times. */
export class EdgeLog {
  private readonly times = new Float64Array(EDGE_CAPACITY);
  private readonly states = new Uint8Array(EDGE_CAPACITY);
  length = 0;

  /** `state` is one of `Seen`, or UNKNOWN. */
  add(time: number, state: number): void {
    this.forgetAfter(time);
    if (this.states[this.length - 1] === state) return;
    if (this.length === EDGE_CAPACITY) {
      this.length /= 2;
      this.times.copyWithin(0, this.length);
      this.states.copyWithin(0, this.length);
    }
    this.times[this.length] = time;
    this.states[this.length++] = state;
  }

  /** Infinity beyond the last entry. */
  time(index: number): number {
    return index < this.length ? this.times[index] : Infinity;
  }

  /** UNKNOWN before the first entry. */
  state(index: number): number {
    return index < 0 ? UNKNOWN : this.states[index];
  }

  stateAt(time: number): number {
    return this.state(this.indexAt(time));
  }

  /** The index of the first entry at or after that time. */
  firstFrom(time: number): number {
    let index = this.indexAt(time) + 1;
    while (index > 0 && this.times[index - 1] === time) index--;
    return index;
  }

  forgetAfter(time: number): void {
    if (this.length > 0 && this.times[this.length - 1] > time) this.length = this.indexAt(time) + 1;
  }

  /** The levels seen in each of `count` equal parts of that time. A pulse shows however short it is. */
  columns(start: number, end: number, count: number): Uint8Array {
    const columns = new Uint8Array(count);
    let first = this.indexAt(start);
    for (let column = 0; column < count; column++) {
      const last = this.indexAt(start + ((end - start) * (column + 1)) / count);
      for (let at = Math.max(0, first); at <= last && columns[column] !== (Seen.LOW | Seen.HIGH); at++)
        columns[column] |= this.states[at];
      first = last;
    }
    return columns;
  }

  /** The last period from rise to rise, if it ends within that time. */
  wave(start: number, end: number): Trace['wave'] {
    const { times, states } = this;
    let rise = this.indexAt(end);
    if (states[rise] !== Seen.HIGH) rise--;
    const isWhole = [0, 1, 2, 3].every((back) => states[rise - back] === (back % 2 ? Seen.LOW : Seen.HIGH));
    const period = times[rise] - times[rise - 2];
    if (!isWhole || times[rise] < start || period === 0) return null;
    return { hz: 1 / period, duty: (times[rise - 1] - times[rise - 2]) / period };
  }

  /** The last entry at or before that time, or -1. */
  private indexAt(time: number): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
