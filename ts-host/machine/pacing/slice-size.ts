/** Long enough that a turn of the event loop costs nothing, and short enough that keys feel prompt. */
const TARGET_MS = 5;
const MIN_CYCLES = 1 << 12;
/** A skipped idle loop makes any slice look cheap, and real work may follow at any clock. */
const MAX_CYCLES = 1 << 25;

/** How many clocks to run between two turns of the event loop. */
export class SliceSize {
  cycles = 1 << 18;

  /** Takes what the last slice ran, and its host time. */
  adapt(cycles: number, milliseconds: number): void {
    if (milliseconds > 2 * TARGET_MS) this.cycles = Math.max(MIN_CYCLES, this.cycles / 2);
    else if (milliseconds < TARGET_MS && cycles >= this.cycles)
      this.cycles = Math.min(MAX_CYCLES, this.cycles * 2);
  }
}
