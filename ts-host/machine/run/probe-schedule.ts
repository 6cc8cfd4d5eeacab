/** The longest loop that is recognised, in instructions. */
const LONGEST_PASS = 128;
/** After this many misses, the loop that was last skipped is no longer expected. */
const PATIENCE = 3;
const [MIN_SETTLE, MAX_SETTLE] = [16, 2048];
const MAX_DOUBLINGS = 10;
/** In clocks: how long signs of a wait are ignored after one that misled. */
const HINT_PAUSE = 20_000;

// Costs and savings are in compiled instructions.
const INTERPRETED_COST = 40;
const POLL_COST = 200;
const MAX_CREDIT = 200_000;
/** With no savings to spend, probes take about a hundredth of the time. */
const CLOCKS_PER_CREDIT = 500;

/** When to look for an idle loop: soon after the event that ended the last one, and rarely if that never pays. */
export class ProbeSchedule {
  /** A count of CPU clocks. */
  nextProbeAt = 0;

  /** How long firmware takes to be idle again after an event. */
  private settleClocks = 4 * MIN_SETTLE;
  private misses = PATIENCE;
  private lastPass = 0;
  private ignoresHintsUntil = 0;
  private credit = MAX_CREDIT / 4;

  get longestPass(): number {
    return this.misses < PATIENCE ? 2 * this.lastPass : LONGEST_PASS;
  }

  probed(instructions: number): void {
    this.credit -= (instructions + 1) * INTERPRETED_COST;
  }

  /** For a sign that a wait has begun. Returns whether a probe is now due. */
  expectWait(cycles: number): boolean {
    if (cycles < this.ignoresHintsUntil && this.ignoresHintsUntil - cycles <= HINT_PAUSE) return false;
    this.ignoresHintsUntil = cycles + HINT_PAUSE;
    this.misses = PATIENCE;
    this.nextProbeAt = cycles;
    return true;
  }

  missed(cycles: number): void {
    this.probeAfter(cycles, this.settleClocks << Math.min(this.misses++, MAX_DOUBLINGS));
  }

  /** By `wakesAt` the loop will have seen its event. */
  skipped(wakesAt: number, passes: number, passLength: number, polls: boolean): void {
    // It settles where about one probe in thirty comes too early.
    const settle = this.settleClocks * (this.misses > 0 ? 1 + 1 / 8 : 1 - 1 / 256);
    this.settleClocks = Math.max(MIN_SETTLE, Math.min(settle, MAX_SETTLE));
    this.credit = Math.min(MAX_CREDIT, this.credit + passes * (passLength + (polls ? POLL_COST : 0)));
    this.misses = 0;
    // The last passes of this wait are no sign of another.
    if (this.ignoresHintsUntil > 0) this.ignoresHintsUntil = wakesAt;
    this.lastPass = passLength;
    this.probeAfter(wakesAt, this.settleClocks | 0);
  }

  private probeAfter(cycles: number, pause: number): void {
    this.nextProbeAt = cycles + Math.max(pause, -this.credit * CLOCKS_PER_CREDIT);
    this.credit = Math.max(0, this.credit);
  }
}
