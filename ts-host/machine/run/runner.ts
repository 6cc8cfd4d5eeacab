import * as L from '../../../as-core/layout';
import type { InterruptController } from '../../chip/interrupts';
import type { Scheduler } from '../../chip/scheduler';
import type { ChipContext, ResetCause } from '../../chip/unit';
import type { Core } from '../../chip/cpu/core';
import { Bursts } from './bursts';
import { IdleSkipper } from './idle-skipper';

export type StopReason = 'limit' | 'stopped' | 'halted' | 'exited' | 'fault' | 'breakpoint' | 'watchpoint';

export interface StopCause {
  readonly reason: StopReason;
  /** For `exited`: what the program passed to `exit`. */
  readonly exitCode?: number;
  /** For `fault`: what went wrong, and where. */
  readonly message?: string;
}

/** Absolute; Infinity for none. */
export interface Limits {
  readonly cycles: number;
  readonly instructions: number;
  readonly tick: number;
}

export interface Engine {
  /** Runs the open slice to its end. */
  runSlice(): void;
}

const LIMIT: StopCause = { reason: 'limit' };
const HALTED: StopCause = { reason: 'halted' };
const SHORTEST_INSTRUCTION = 2;

/**
 * The run loop. The CPU runs in slices that end at the next alarm, and everything that happens between
 * instructions happens here: alarms, interrupts, resets and stops.
 */
export class Runner {
  readonly idle: IdleSkipper;
  readonly bursts: Bursts;
  skipsIdleLoops = true;
  /** Runs in the engine's place for a trace or a profile, and sees every instruction. */
  stepper: Engine | null = null;
  /** While true, time passes but the CPU fetches nothing: it is in reset, or being cold-booted. */
  cpuHeld = false;
  running = false;

  private readonly scheduler: Scheduler;
  private readonly interrupts: InterruptController;
  private stopCause: StopCause | null = null;
  private cutShort = false;
  private pendingReset: ResetCause | null = null;
  /** The alarm that the open slice was cut to. */
  private sliceTick = Infinity;

  constructor(
    context: ChipContext,
    private readonly core: Core,
    private readonly engine: Engine,
    private readonly reset: (cause: ResetCause) => void,
  ) {
    this.scheduler = context.scheduler;
    this.interrupts = context.interrupts;
    this.idle = new IdleSkipper(core, this.scheduler);
    this.bursts = new Bursts(core.memory);
    this.scheduler.onRetune(() => core.shortenSlice(0));
  }

  run(limits: Limits): StopCause {
    this.stopCause = null;
    this.cutShort = false;
    this.running = true;
    try {
      for (;;) {
        const cause = this.takeTurn(limits);
        if (cause) return cause;
      }
    } finally {
      this.running = false;
    }
  }

  /** Apart from `run`, since V8 optimises a function that returns better than a loop that does not. */
  private takeTurn(limits: Limits): StopCause | null {
    const { core, scheduler } = this;
    this.catchUp();
    if (this.pendingReset) this.performReset();
    if (this.stopCause || this.cutShort) return this.stopCause ?? LIMIT;
    const reached =
      core.cyclesBeforeSlice >= limits.cycles ||
      core.instructionsBeforeSlice >= limits.instructions ||
      scheduler.now >= limits.tick;
    if (reached) return LIMIT;
    const interruptDue = this.isInterruptDue;
    if (this.cpuHeld) this.letTimePass(limits);
    else if (interruptDue && !core.memory.get(L.INTERRUPTS_HELD)) this.enterInterrupt();
    else this.runSlice(limits, interruptDue);
    return null;
  }

  /** Ends the run after the current instruction. The first cause stands. */
  stop(cause: StopCause): void {
    this.stopCause ??= cause;
    this.core.shortenSlice(0);
  }

  /** Ends the run after the current instruction as if at its limit, so that any real cause stands. */
  endEarly(): void {
    this.cutShort = true;
    this.core.shortenSlice(0);
  }

  /** At once between runs, and otherwise after the current instruction. */
  requestReset(cause: ResetCause): void {
    this.pendingReset = cause;
    if (this.running) this.core.shortenSlice(0);
    else this.performReset();
  }

  /** Brings the time up to the CPU's clock. Each call from the core into a unit begins with this... */
  catchUp(): void {
    if (!this.catchUpIfQuiet()) this.scheduler.advanceTo(this.scheduler.cpu.tickOf(this.core.cycles));
  }

  /** The same, unless an alarm would ring. Then it does nothing, and returns false. */
  catchUpIfQuiet(): boolean {
    const { scheduler, core } = this;
    this.bursts.settle();
    const tick = scheduler.cpu.tickOf(core.cyclesBeforeSlice + core.clocksUsed);
    if (tick >= scheduler.nextTick) return false;
    if (tick > scheduler.now) scheduler.now = tick;
    return true;
  }

  /** ...and ends with this, since the unit may have set an alarm or requested an interrupt. */
  reviewSlice(): void {
    const { core, scheduler } = this;
    if (scheduler.nextTick < this.sliceTick) {
      this.sliceTick = scheduler.nextTick;
      core.shortenSlice(Math.max(0, this.cyclesAt(this.sliceTick) - core.cycles));
    }
    core.memory.set(L.PENDING_PRIORITY, this.interrupts.pendingPriority);
    if (this.isInterruptDue) core.shortenSlice(0);
  }

  /** The first count of the CPU's clock at which that tick has come. */
  private cyclesAt(tick: number): number {
    return tick === Infinity ? Infinity : this.scheduler.cpu.countAt(tick - 1) + 1;
  }

  private performReset(): void {
    const cause = this.pendingReset!;
    this.pendingReset = null;
    this.reset(cause);
  }

  private get isInterruptDue(): boolean {
    const { pendingPriority } = this.interrupts;
    return pendingPriority > 0 && pendingPriority > this.core.priority;
  }

  /** The count of CPU clocks at the next alarm or limit. */
  private deadline(limits: Limits): number {
    return Math.min(limits.cycles, this.cyclesAt(Math.min(this.scheduler.nextTick, limits.tick)));
  }

  private letTimePass(limits: Limits): void {
    const deadline = this.deadline(limits);
    if (deadline === Infinity) this.stopCause = HALTED;
    else this.core.cyclesBeforeSlice = Math.max(deadline, this.core.cycles + 1);
  }

  /** With an interrupt held back, the slice is one instruction. */
  private runSlice(limits: Limits, interruptDue: boolean): void {
    const { core, idle } = this;
    const instructionRoom = SHORTEST_INSTRUCTION * (limits.instructions - core.instructionsBeforeSlice) - 1;
    const clockRoom = this.deadline(limits) - core.cyclesBeforeSlice;
    const room = interruptDue ? 1 : Math.min(clockRoom, instructionRoom, L.MAX_SLICE) | 0;
    this.sliceTick = this.scheduler.nextTick;
    core.openSlice(Math.max(1, room));
    core.memory.set(L.PENDING_PRIORITY, this.interrupts.pendingPriority);

    if (this.skipsIdleLoops && this.stepper === null && !interruptDue) {
      const { schedule } = idle;
      if (core.cyclesBeforeSlice >= schedule.nextProbeAt && idle.probe()) return this.skipIdleLoop(limits);
      const untilProbe = schedule.nextProbeAt - core.cyclesBeforeSlice - core.clocksUsed;
      if (untilProbe < room) core.shortenSlice(untilProbe | 0);
    }
    (this.stepper ?? this.engine).runSlice();
    core.closeSlice();
  }

  private skipIdleLoop(limits: Limits): void {
    const { core, idle } = this;
    core.closeSlice();
    const skipTo = Math.min(this.deadline(limits), this.cyclesAt(idle.steadyUntil));
    if (skipTo === Infinity && limits.instructions === Infinity) this.stopCause = HALTED;
    else idle.skip(skipTo, limits.instructions);
  }

  private enterInterrupt(): void {
    const { core, interrupts } = this;
    const line = interrupts.winner();
    const priority = interrupts.pendingPriority;
    line.onAcknowledge?.();
    let losesReturnAddress = false;
    const { watchers } = interrupts;
    for (let i = 0; i < watchers.length; i++) {
      watchers[i].acknowledged?.(line);
      if (watchers[i].losesReturnAddress?.()) losesReturnAddress = true;
    }
    const vector = line.vector(core.memory.get(L.IIR), core.memory.get(L.EIR));
    core.exports.enterInterrupt(vector, priority, losesReturnAddress ? 1 : 0);
    const clocks = core.clocksUsed;
    core.closeSlice();
    for (let i = 0; i < watchers.length; i++) watchers[i].entered?.(line, clocks);
  }
}
