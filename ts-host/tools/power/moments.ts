// The moments at which a power cut matters, and a sample of them if they are too many. The sample is drawn as
// they come, since the firmware is run only once.
import type { Write } from '../../chip/lasting/lasting-memory';
import { noiseFrom } from '../../common/noise';

/**
 * How far a write has got at its moments within. Half-way, a rewrite has left its page blank. Near either end only
 * a few bits are wrong, which is what gets past a marker or a weak checksum.
 */
const SHARES = { ofByte: [0.5], ofMore: [0.01, 0.04, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98] };
/** An erase, or a write at a new place, is this much more likely to be drawn than the next byte of a row. */
const WEIGHT_OF_NEW_PLACE = 50;

export interface Moment {
  readonly tick: number;
  /** Whether it lies within its write, so that the seed matters. */
  readonly tears: boolean;
  /** The lowest are kept. */
  readonly lot: number;
}

export class Moments {
  readonly kept = new Set<Moment>();
  /** Of all, whether kept or not. */
  count = 0;
  writes = 0;

  private readonly noise: () => number;
  /** By memory: where its last write ended. */
  private readonly ends = new Map<string, number>();
  private worst: Moment | undefined;

  constructor(
    private readonly most: number,
    seed: number,
    private readonly firstTick: number,
    private readonly lastTick: number,
  ) {
    this.noise = noiseFrom(seed);
  }

  /** Returns those of the write's moments that are kept for now. */
  add(memory: string, { kind, at, length, startTick, risenTick, endTick }: Write): Moment[] {
    const weight = kind === 'erase' || this.ends.get(memory) !== at ? WEIGHT_OF_NEW_PLACE : 1;
    this.ends.set(memory, at + length);
    this.writes++;
    const shares = length === 1 && kind === 'program' ? SHARES.ofByte : SHARES.ofMore;
    const within = shares.map((share) => risenTick + Math.ceil(share * (endTick - risenTick)));
    return [...new Set([startTick, ...within, endTick])]
      .filter((tick) => tick >= this.firstTick && tick < this.lastTick)
      .map((tick) => ({ tick, tears: tick > risenTick && tick < endTick, lot: this.noise() / weight }))
      .filter((moment) => this.offer(moment));
  }

  private offer(moment: Moment): boolean {
    const { kept, worst } = this;
    this.count++;
    if (worst && moment.lot >= worst.lot) return false;
    if (worst) kept.delete(worst);
    kept.add(moment);
    if (kept.size === this.most) this.worst = [...kept].reduce((a, b) => (b.lot > a.lot ? b : a));
    return true;
  }
}
