import type { Machine, Stop } from '../machine';
import { systemOf } from '../machine';

/** A machine on a circuit's time line. Machines differ in their crystals, and in how long they have run before. */
export class Member {
  /** Set once its firmware has ended, which only a reset undoes. Its time stands still meanwhile. */
  ending: Stop | null = null;
  private readonly ticksPerSecond: number;
  /** The machine's tick at the circuit's time 0. */
  private origin = 0;
  /** Where the circuit left it. */
  private lastTick = NaN;

  constructor(readonly machine: Machine) {
    this.ticksPerSecond = systemOf(machine).context.scheduler.main.hz;
    machine.on('reset', () => {
      if (this.ending) this.lastTick = NaN;
    });
  }

  private get tick(): number {
    return systemOf(this.machine).context.scheduler.now;
  }

  /** The circuit's time, as far as this machine has come. */
  get seconds(): number {
    return (this.tick - this.origin) / this.ticksPerSecond;
  }

  /** A machine that is new, or was restarted, restored or run alone, carries on from the circuit's time. */
  join(seconds: number): void {
    if (this.tick === this.lastTick) return;
    this.ending = null;
    this.lastTick = this.tick;
    this.origin = this.tick - Math.round(seconds * this.ticksPerSecond);
  }

  /** Returns a stop that should end the circuit's run. */
  runTo(seconds: number): Stop | null {
    if (this.ending) return null;
    try {
      const stop = this.machine.run({ seconds: this.until(seconds) });
      if (stop.reason === 'halted' || stop.reason === 'exited') this.ending = stop;
      return stop.reason === 'limit' || this.ending ? null : stop;
    } finally {
      this.lastTick = this.tick;
    }
  }

  deliver(seconds: number, apply: () => void): void {
    if (this.ending) apply();
    else this.machine.schedule(this.until(seconds), apply);
  }

  /** In whole ticks, so that the result does not depend on where the machine stands. */
  private until(seconds: number): number {
    const target = this.origin + Math.round(seconds * this.ticksPerSecond);
    return Math.max(0, target - this.tick) / this.ticksPerSecond;
  }
}

/** Has `apply` called in the receiver's time, a wire's delay after the sender's present. */
export type Send = (from: Member, to: Member, apply: () => void) => void;
