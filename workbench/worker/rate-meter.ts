import { type Machine, systemOf } from '../../ts-host/machine/machine';
import type { Rate } from '../protocol';

const INTERVAL_SECONDS = 0.5;

type Sample = Record<'wall' | 'emulated' | 'run' | 'compiled', number>;

/** Measures a running machine against the wall clock. */
export class RateMeter {
  private last: Sample;
  private rate: Rate | null = null;

  constructor(private readonly machine: Machine) {
    this.last = this.sample();
  }

  restart(): void {
    this.last = this.sample();
    this.rate = null;
  }

  /** Over the latest whole interval, or null during the first. */
  read(): Rate | null {
    const now = this.sample();
    const gain = (key: keyof Sample): number => Math.max(0, now[key] - this.last[key]);
    if (gain('wall') < INTERVAL_SECONDS) return this.rate;
    this.rate = {
      mips: gain('run') / gain('wall') / 1e6,
      timesRealTime: gain('emulated') / gain('wall'),
      compiledShare: Math.min(1, gain('compiled') / Math.max(1, gain('run'))),
    };
    this.last = now;
    return this.rate;
  }

  private sample(): Sample {
    const { instructionsRun: run, compiledInstructions: compiled } = systemOf(this.machine).core;
    return { wall: performance.now() / 1000, emulated: this.machine.seconds, run, compiled };
  }
}
