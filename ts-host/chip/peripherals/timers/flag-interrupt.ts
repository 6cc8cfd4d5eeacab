import type { InterruptLine } from '../../interrupts';
import type { RegisterHooks } from '../../io-bus';
import { type Alarm, type Scheduler, ticksUntil } from '../../scheduler';
import type { ChipContext } from '../../unit';

/** What the interrupt needs of its timer. Flags and enables are masks in the status register's layout. */
export interface FlaggedTimer {
  readonly flags: number;
  readonly enables: number;
  readonly priority: number;
  /** Returns the flags, and clears them. */
  takeFlags(): number;
  /** The count of the peripheral clock at which the first of these flags, all clear, will be set. */
  nextFlag(flags: number): number;
}

export const ALL_FLAGS = 0xfe;

/**
 * The status register and interrupt that Timers A and B have alike: each output sets a flag, and a read
 * clears them all. Flags are computed when they are read, so only an enabled interrupt costs an alarm.
 */
export class FlagInterrupt {
  private readonly scheduler: Scheduler;
  private readonly line: InterruptLine;
  private readonly alarm: Alarm;

  constructor(
    { scheduler, interrupts }: ChipContext,
    source: 'timerA' | 'timerB',
    private readonly timer: FlaggedTimer,
  ) {
    this.scheduler = scheduler;
    this.line = interrupts.line(source);
    this.alarm = scheduler.alarm(source, scheduler.peripheral, () => this.line.request(true));
  }

  get activeEnables(): number {
    return this.timer.priority === 0 ? 0 : this.timer.enables & ALL_FLAGS;
  }

  /** The read side of the control/status register. */
  statusHooks(): RegisterHooks {
    const { timer, scheduler } = this;
    return {
      read: () => this.takeStatus(),
      peek: () => timer.flags,
      steadyFor: () => (timer.flags === 0 ? ticksUntil(scheduler, timer.nextFlag(ALL_FLAGS)) : 0),
    };
  }

  /** To be called when the enables or the priority have been written. */
  reconfigure(): void {
    this.line.setPriority(this.timer.priority);
    this.line.request((this.timer.flags & this.activeEnables) !== 0);
    this.schedule();
  }

  /** To be called when the future pulses have changed. */
  schedule(): void {
    this.alarm.at(this.line.requested ? Infinity : this.timer.nextFlag(this.activeEnables));
  }

  private takeStatus(): number {
    const flags = this.timer.takeFlags();
    // With no flag set there was no request, and the alarm stands.
    if (flags === 0) return 0;
    this.line.request(false);
    this.schedule();
    return flags;
  }
}
