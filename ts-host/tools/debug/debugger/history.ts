import type { Alarm } from '../../../chip/scheduler';
import type { StopCause } from '../../../machine/run/runner';
import {
  type Checkpoint,
  restoreCheckpoint,
  sizeBeyond,
  takeCheckpoint,
} from '../../../machine/snapshot/checkpoint';
import type { Target } from './target';
import { Recorder } from './recorder';
import { Recording } from './recording';
import type { Escort, HistoryRange } from './types';

/** A checkpoint, and the inputs up to the next. What the user changes between runs is in that next one. */
interface Stretch {
  readonly cycles: number;
  readonly checkpoint: Checkpoint;
  readonly recording: Recording;
  /** What the checkpoint does not share with the one before. */
  bytes: number;
}

/** A stretch ends, between legs, once it holds this many executed instructions or this many clocks. */
const STRETCH_INSTRUCTIONS = 2_000_000;
const STRETCH_CYCLES = 2 ** 28;
const LEG_CYCLES = 2 ** 25;

/** Runs the machine, and can take it back to any clock that it has run through. */
export class History {
  /** Called when the machine has been put into another state. */
  onRestore = (): void => {};
  escort: Escort | null = null;

  private stretches: Stretch[] = [];
  /** The stretch being replayed, or -1 in the present. */
  private replayed = -1;
  private needsCheckpoint = true;
  private recordingFull = false;
  private instructionsAtCheckpoint = 0;
  private registersAtRest = '';
  private readonly recorder: Recorder;
  /** Rings if anyone else runs the machine. */
  private readonly sentry: Alarm;

  constructor(
    private readonly target: Target,
    private readonly maxBytes: number,
  ) {
    const { system } = target;
    const { scheduler } = system.context;
    this.sentry = scheduler.alarm(null, scheduler.main, () => this.forget());
    system.tape = this.recorder = new Recorder(system, {
      changing: () => this.dropFuture(),
      rewired: () => {
        this.forget();
        this.onRestore();
      },
      full: () => {
        this.recordingFull = true;
        system.runner.endEarly();
      },
    });
  }

  get range(): HistoryRange {
    const { stretches, target } = this;
    const inPast = this.replayed >= 0;
    return {
      firstCycle: stretches[0]?.cycles ?? target.cycles,
      lastCycle: inPast ? stretches.at(-1)!.cycles : target.cycles,
      inPast,
      bytes: stretches.reduce((sum, { bytes, recording }) => sum + bytes + recording.bytes, 0),
    };
  }

  /** Brackets all that moves the machine. */
  drive<T>(move: () => T): T {
    const { cpu, context } = this.target.system;
    this.sentry.cancel();
    if (JSON.stringify(cpu.state) !== this.registersAtRest) this.dropFuture();
    try {
      return move();
    } finally {
      this.registersAtRest = JSON.stringify(cpu.state);
      this.sentry.at(context.scheduler.now);
    }
  }

  /** Runs towards that clock and that tick. It may stop short of both with `limit`. */
  runLeg(untilCycle: number, untilTick = Infinity): StopCause {
    const { target } = this;
    const { scheduler } = target.system.context;
    this.escort?.beforeRun();
    if (this.replayed < 0 && this.checkpointDue()) this.checkpoint();
    const next = this.replayed < 0 ? Infinity : this.stretches[this.replayed + 1].cycles;
    const stop = target.machine.run({
      cycles: Math.min(Math.min(untilCycle, next) - target.cycles, LEG_CYCLES),
      seconds: (untilTick - scheduler.now) / scheduler.main.hz,
    });
    const cause = this.escort?.afterRun(stop) ?? stop;
    if (this.replayed >= 0 && target.cycles >= next) this.enter(this.replayed + 1);
    return cause;
  }

  /** The clock at which the stretch that leads up to now began, or null at the start of history. */
  stretchStart(): number | null {
    return this.stretches.findLast(({ cycles }) => cycles < this.target.cycles)?.cycles ?? null;
  }

  /** Goes to the first stopping place at or after a recorded clock. */
  seek(cycle: number): void {
    const { target } = this;
    if (this.replayed < 0) this.checkpoint();
    // That checkpoint may have crowded the wanted one out.
    const index = Math.max(
      0,
      this.stretches.findLastIndex(({ cycles }) => cycles <= cycle),
    );
    if (index !== this.replayed || target.cycles > cycle) this.enter(index);
    while (target.cycles < cycle && this.runLeg(cycle).reason !== 'fault');
  }

  dispose(): void {
    this.forget();
    this.sentry.cancel();
    this.target.system.tape = null;
  }

  private checkpointDue(): boolean {
    if (this.maxBytes === 0) return false;
    if (this.needsCheckpoint || this.recordingFull) return true;
    const { core } = this.target.system;
    return (
      core.instructionsRun - this.instructionsAtCheckpoint >= STRETCH_INSTRUCTIONS ||
      core.cycles - this.stretches.at(-1)!.cycles >= STRETCH_CYCLES
    );
  }

  private checkpoint(): void {
    const { stretches } = this;
    const { system, cycles } = this.target;
    const checkpoint = takeCheckpoint(system, stretches.at(-1)?.checkpoint);
    if (stretches.at(-1)?.cycles === cycles) stretches.pop();
    const recording = new Recording();
    const bytes = sizeBeyond(checkpoint, stretches.at(-1)?.checkpoint);
    stretches.push({ cycles, checkpoint, recording, bytes });
    this.recorder.record(recording);
    this.needsCheckpoint = this.recordingFull = false;
    this.instructionsAtCheckpoint = system.core.instructionsRun;

    while (stretches.length > 2 && this.range.bytes > this.maxBytes) {
      stretches.shift();
      stretches[0].bytes = sizeBeyond(stretches[0].checkpoint);
    }
  }

  private enter(index: number): void {
    const { system } = this.target;
    const { checkpoint, recording } = this.stretches[index];
    const inPast = index < this.stretches.length - 1;
    if (this.replayed < 0) system.userAlarms.suspend();
    this.recorder.record(null);
    restoreCheckpoint(system, checkpoint);
    this.replayed = inPast ? index : -1;
    if (inPast) this.recorder.replay(recording);
    else {
      this.recorder.record(recording);
      system.userAlarms.resume();
    }
    this.onRestore();
  }

  /** After a change, what was recorded from here on will not happen. */
  private dropFuture(): void {
    this.needsCheckpoint = true;
    if (this.replayed < 0) return;
    this.stretches.length = this.replayed + 1;
    this.stretches[this.replayed].recording.cut();
    this.replayed = -1;
    this.recorder.record(null);
    this.target.system.userAlarms.resume();
  }

  private forget(): void {
    this.dropFuture();
    this.stretches = [];
    this.recorder.record(null);
  }
}
