import { NEVER } from '../../clock';

const MOST_SAMPLES = 16;

/** Samples a line at even steps with no alarm per bit: the samples that are due are taken at each edge. */
export class LineSampler {
  /** The line counts as low up to and including the pulse `lowUntil`. */
  state = { next: 0, step: 1, taken: 0, bits: 0, lowUntil: -1 };

  begin(first: number, step: number): void {
    const { state } = this;
    state.next = first;
    state.step = step;
    state.taken = state.bits = 0;
  }

  /** Call before the level changes. An edge on a sample's own pulse comes too late for that sample. */
  catchUp(count: number): void {
    const { state } = this;
    for (; state.next <= count && state.taken < MOST_SAMPLES; state.next += state.step) {
      if (state.next > state.lowUntil) state.bits |= 1 << state.taken;
      state.taken++;
    }
  }

  setLevel(level: boolean): void {
    this.state.lowUntil = level ? -1 : NEVER;
  }
}
