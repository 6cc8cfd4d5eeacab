import * as L from '../../../as-core/layout';
import type { Core } from '../../chip/cpu/core';
import type { InterruptController } from '../../chip/interrupts';
import type { Scheduler } from '../../chip/scheduler';
import type { ChipContext } from '../../chip/unit';
import { Bursts } from './bursts';
import type { IdleSkipper } from './idle-skipper';

/**
 * Keeps the host in step with the slice that the core is running. Every call out of the core stands between
 * `enterHost` and `leaveHost`, and then needs to know nothing of slices, bursts or idle loops.
 * Firmware makes millions of such calls a second, so the usual way through each method makes no other call.
 */
export class Slice {
  readonly bursts: Bursts;
  passesQuietAlarms = true;
  private readonly scheduler: Scheduler;
  private readonly interrupts: InterruptController;
  private readonly i32: Int32Array;
  /** The alarm that the slice was cut to. */
  private endTick = Infinity;

  constructor(
    { scheduler, interrupts }: ChipContext,
    private readonly core: Core,
    private readonly idle: IdleSkipper,
  ) {
    this.scheduler = scheduler;
    this.interrupts = interrupts;
    this.i32 = core.memory.i32;
    this.bursts = new Bursts(core.memory);
    scheduler.onRetune(() => core.shortenSlice(0));
  }

  /** The caller has cut `clocks` to the next alarm. */
  open(clocks: number): void {
    this.endTick = this.scheduler.nextTick;
    this.core.openSlice(clocks, this.interrupts.pendingPriority);
  }

  /** Brings the host up to the CPU's clock, and assumes the worst of what follows. */
  enterHost(): void {
    this.enterToPoll();
    this.scheduler.quietAlarm = null;
  }

  /** For a read that changes nothing, so that a quiet alarm may stay so. */
  enterToPoll(): void {
    const { scheduler } = this;
    const tick = this.settle();
    if (tick >= scheduler.nextTick) scheduler.advanceTo(tick);
    else if (tick > scheduler.now) scheduler.now = tick;
  }

  /** `enterHost`, unless an alarm would ring. Then the time stays as it was, and it returns false. */
  enterIfNoAlarm(): boolean {
    const { scheduler } = this;
    const tick = this.settle();
    if (tick >= scheduler.nextTick) return false;
    if (tick > scheduler.now) scheduler.now = tick;
    scheduler.quietAlarm = null;
    return true;
  }

  /** The call may have set an alarm, or requested an interrupt. */
  leaveHost(): void {
    if (this.scheduler.nextTick < this.endTick) this.cutToNextAlarm();
    const { pendingPriority } = this.interrupts;
    this.i32[L.PENDING_PRIORITY >> 2] = pendingPriority;
    if (pendingPriority > 0 && pendingPriority > this.core.priority) this.core.shortenSlice(0);
  }

  /** Returns the CPU's tick. */
  private settle(): number {
    const { i32, idle } = this;
    if (this.bursts.port !== null) this.bursts.settle();
    if (idle.watching) idle.noteCall();
    const clocksLeft =
      (i32[L.METER_HIGH >> 2] << (32 - L.METER_SHIFT)) | (i32[L.METER >> 2] >>> L.METER_SHIFT);
    return this.scheduler.cpu.tickOf(this.core.cyclesBeforeSlice + (i32[L.SLICE_LENGTH >> 2] - clocksLeft));
  }

  private cutToNextAlarm(): void {
    const { core, scheduler } = this;
    // A pass of an idle loop says nothing of the next one if an alarm has rung within it.
    const tick = this.idle.watching || !this.passesQuietAlarms ? scheduler.nextTick : scheduler.nextLoudTick;
    if (tick >= this.endTick) return;
    this.endTick = tick;
    const clocks = scheduler.cpu.firstCountAt(tick) - core.cycles;
    if (clocks < L.MAX_SLICE) core.shortenSlice(clocks > 0 ? clocks | 0 : 0);
  }
}
