import * as L from '../../../as-core/layout';
import type { InterruptController } from '../../chip/interrupts';
import type { Scheduler } from '../../chip/scheduler';
import type { ChipContext, ResetCause } from '../../chip/unit';
import type { Core } from '../../chip/cpu/core';
import { IdleSkipper } from './idle-skipper';
import { Slice } from './slice';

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
  readonly slice: Slice;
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
  private deferred: Set<() => void> | null = null;
  // The limits of the run. Those that callers pass differ in shape, which would slow every turn.
  private cycleLimit = Infinity;
  private instructionLimit = Infinity;
  private tickLimit = Infinity;

  constructor(
    context: ChipContext,
    private readonly core: Core,
    private readonly engine: Engine,
    private readonly reset: (cause: ResetCause) => void,
  ) {
    this.scheduler = context.scheduler;
    this.interrupts = context.interrupts;
    this.idle = new IdleSkipper(core, this.scheduler);
    this.slice = new Slice(context, core, this.idle);
  }

  run(limits: Limits): StopCause {
    this.cycleLimit = limits.cycles;
    this.instructionLimit = limits.instructions;
    this.tickLimit = limits.tick;
    this.stopCause = null;
    this.cutShort = false;
    this.running = true;
    try {
      for (;;) {
        const cause = this.takeTurn();
        if (cause) return cause;
      }
    } finally {
      this.running = false;
    }
  }

  /** Apart from `run`, since V8 optimises a function that returns better than a loop that does not. */
  private takeTurn(): StopCause | null {
    const { core } = this;
    this.slice.enterHost();
    if (this.deferred !== null) this.callDeferred();
    if (this.pendingReset !== null) this.performReset();
    if (this.stopCause !== null || this.cutShort) return this.stopCause ?? LIMIT;
    const reached =
      core.cyclesBeforeSlice >= this.cycleLimit ||
      core.instructionsBeforeSlice >= this.instructionLimit ||
      this.scheduler.now >= this.tickLimit;
    if (reached) return LIMIT;
    const { pendingPriority } = this.interrupts;
    const interruptDue = pendingPriority > 0 && pendingPriority > core.priority;
    if (this.cpuHeld) this.letTimePass();
    else this.runSlice(interruptDue);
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

  /** For a hook or an alarm, which may be called within an instruction. It is called once, however often it is given. */
  afterInstruction(call: () => void): void {
    (this.deferred ??= new Set()).add(call);
    this.core.shortenSlice(0);
  }

  private callDeferred(): void {
    const calls = this.deferred!;
    this.deferred = null;
    for (const call of calls) call();
  }

  /** At once between runs, and otherwise after the current instruction. */
  requestReset(cause: ResetCause): void {
    if (this.pendingReset !== 'power') this.pendingReset = cause;
    if (this.running) this.core.shortenSlice(0);
    else this.performReset();
  }

  private performReset(): void {
    const cause = this.pendingReset!;
    this.pendingReset = null;
    this.reset(cause);
  }

  /** The count of CPU clocks at the next alarm or limit. */
  private get deadline(): number {
    const { scheduler, tickLimit, cycleLimit } = this;
    const cycles = scheduler.cpu.firstCountAt(
      scheduler.nextTick < tickLimit ? scheduler.nextTick : tickLimit,
    );
    return cycles < cycleLimit ? cycles : cycleLimit;
  }

  private letTimePass(): void {
    const { deadline } = this;
    if (deadline === Infinity) this.stopCause = HALTED;
    else this.core.cyclesBeforeSlice = Math.max(deadline, this.core.cycles + 1);
  }

  /** The entry to an interrupt is the start of a slice. With one held back, the slice is one instruction. */
  private runSlice(interruptDue: boolean): void {
    const { core } = this;
    const isHeld = interruptDue && core.holdsInterrupts;
    const instructionRoom = SHORTEST_INSTRUCTION * (this.instructionLimit - core.instructionsBeforeSlice) - 1;
    const clockRoom = this.deadline - core.cyclesBeforeSlice;
    const most = clockRoom < instructionRoom ? clockRoom : instructionRoom;
    const room = isHeld || most < 1 ? 1 : most < L.MAX_SLICE ? most | 0 : L.MAX_SLICE;
    this.slice.open(room);
    if (interruptDue && !isHeld && !this.enterInterrupt()) return core.closeSlice();

    const mayProbe = this.skipsIdleLoops && this.stepper === null && !isHeld;
    if (mayProbe && this.idle.schedule.nextProbeAt - core.cyclesBeforeSlice < room && this.findsIdleLoop())
      return this.skipIdleLoop();
    (this.stepper ?? this.engine).runSlice();
    core.closeSlice();
  }

  /** Probes if it is time to, and ends the slice where the next probe is due. */
  private findsIdleLoop(): boolean {
    const { core, idle } = this;
    if (core.cycles >= idle.schedule.nextProbeAt && idle.probe()) return true;
    const untilProbe = idle.schedule.nextProbeAt - core.cycles;
    if (untilProbe < L.MAX_SLICE) core.shortenSlice(untilProbe | 0);
    return false;
  }

  private skipIdleLoop(): void {
    const { core, idle, instructionLimit } = this;
    core.closeSlice();
    const skipTo = Math.min(this.deadline, this.scheduler.cpu.firstCountAt(idle.steadyUntil));
    if (skipTo === Infinity && instructionLimit === Infinity) this.stopCause = HALTED;
    else idle.skip(skipTo, instructionLimit);
  }

  /** Returns whether the slice has clocks left. */
  private enterInterrupt(): boolean {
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
    for (let i = 0; i < watchers.length; i++) watchers[i].entered?.(line, core.clocksUsed);
    this.slice.leaveHost();
    return core.clocksLeft > 0;
  }
}
