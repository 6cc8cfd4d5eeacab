import * as L from '../../../as-core/layout';
import type { Register } from '../../chip/io-bus';
import type { Scheduler } from '../../chip/scheduler';
import type { Core } from '../../chip/cpu/core';
import { ProbeSchedule } from './probe-schedule';

const ATTEMPTS = 3;
/** On the 32 kHz clock, a pass and a refill can each be a tick off what was measured. */
const TICKS_OF_JITTER = 2;

/**
 * Skips loops that change nothing. It interprets one pass: if the registers and memory come back the same,
 * and each I/O access says that it is steady, then so will every pass up to the next event.
 */
export class IdleSkipper {
  skippedInstructions = 0;
  readonly schedule = new ProbeSchedule();
  /** The tick up to which the accesses of the watched pass would repeat. */
  steadyUntil = 0;
  /** While a pass is being watched. Each call out of the core then spoils it, unless that is excused. */
  watching = false;

  private unexcusedCalls = 0;
  /** A busy flash chip flips a bit at each read, so only an even number of them leaves it as it was. */
  private statusReads = 0;
  private polled = false;
  private passesToKeep = 0;
  /** How long the pass must be for its one refilling read to repeat; 0 if it has none. */
  private refillTicks = 0;

  constructor(
    private readonly core: Core,
    private readonly scheduler: Scheduler,
  ) {}

  noteCall(): void {
    this.unexcusedCalls++;
  }

  /** For a call that would do the same on every pass, up to the next alarm. */
  excuseCall(): void {
    this.unexcusedCalls--;
  }

  /** Firmware that reads a busy flash chip is most likely waiting for it. */
  noteStatusRead(): void {
    const { core, schedule } = this;
    if (this.watching) {
      this.excuseCall();
      this.polled = true;
      this.statusReads++;
    } else if (schedule.expectWait(core.cycles)) core.shortenSlice(0);
  }

  noteRead(register: Register | undefined): void {
    this.excuseCall();
    this.polled = true;
    const ticks = register?.read ? (register.steadyFor?.() ?? 0) : Infinity;
    const refill = ticks === 0 && this.refillTicks === 0 ? register?.refill?.() : null;
    if (refill) {
      this.refillTicks = refill.ticks + TICKS_OF_JITTER;
      this.passesToKeep = 1;
    }
    this.steadyUntil = Math.min(this.steadyUntil, this.scheduler.now + (refill?.steadyFor ?? ticks));
  }

  noteWrite(register: Register | undefined, value: number): void {
    if (register?.write && !register.repeatable?.(value)) return;
    if (register?.write) this.passesToKeep = 1;
    this.excuseCall();
  }

  /** Runs part of the open slice. True if it has found an idle loop. */
  probe(): boolean {
    const { core, schedule } = this;
    const before = core.instructions;
    let outcome: number = L.PASS_CHANGED;
    let idle = false;
    let rounds = 1;
    // The first passes may still be settling: the event handled, a flag cleared, a register reloaded.
    for (let attempt = 0; attempt < ATTEMPTS && outcome !== L.PASS_LEFT && !idle; attempt++) {
      this.steadyUntil = Infinity;
      this.passesToKeep = this.refillTicks = this.unexcusedCalls = this.statusReads = 0;
      this.polled = false;
      this.watching = true;
      outcome = core.exports.runIdlePass(schedule.longestPass, rounds);
      this.watching = false;
      const repeats = outcome === L.PASS_UNCHANGED && this.unexcusedCalls === 0 && this.statusReads % 2 === 0;
      idle = repeats && this.steadyUntil > this.scheduler.now && this.passRefills;
      if (this.statusReads % 2 === 1) rounds = 2;
    }
    schedule.probed(core.instructions - before);
    if (!idle) schedule.missed(core.cycles);
    return idle;
  }

  /** After a probe has found a loop, with the slice closed: skips whole passes, short of both limits. */
  skip(cycleLimit: number, instructionLimit: number): void {
    const { core } = this;
    const { cyclesBeforeSlice: cycles, memory } = core;
    const clocks = memory.get(L.IDLE_CLOCKS);
    const instructions = memory.get(L.IDLE_INSTRUCTIONS);
    const room = Math.min(
      (cycleLimit - 1 - cycles) / clocks,
      (instructionLimit - core.instructionsBeforeSlice) / instructions,
    );
    // An access that only its latest repetition matters for must really be made once more.
    const passes = Math.max(0, Math.floor(room) - this.passesToKeep);
    core.cyclesBeforeSlice += passes * clocks;
    core.instructionsBeforeSlice += passes * instructions;
    this.skippedInstructions += passes * instructions;
    this.schedule.skipped(
      cycles + (passes + this.passesToKeep + 1) * clocks,
      passes,
      instructions,
      this.polled,
    );
  }

  private get passRefills(): boolean {
    if (this.refillTicks === 0) return true;
    const { cpu } = this.scheduler;
    const { cycles, memory } = this.core;
    return cpu.tickOf(cycles + memory.get(L.IDLE_CLOCKS)) - cpu.tickOf(cycles) >= this.refillTicks;
  }
}
