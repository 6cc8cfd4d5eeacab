// Plays a test's steps on a machine, and judges it. It never runs the machine: a front does, in slices of its own
// choice, with `beforeRun` and `afterRun` around each. Steps are taken between instructions, at the same clocks
// however the run is cut.
import { Listeners } from '../../chip/listeners';
import { type Machine, type RunLimits, systemOf } from '../../machine/machine';
import type { StopCause } from '../../machine/run/runner';
import type { System } from '../../machine/system';
import { endText, type FirmwareEnd, secondsText, TestFailure, WaitFailure } from './failure';

/** What a step needs time for. */
export interface Wait {
  /** As in "waiting for ...". */
  readonly what: string | (() => string);
  /** What there is instead, as in "but ...". */
  instead?(): string;
  /** The most and the least that it may take, in seconds. */
  readonly timeout?: number;
  readonly atLeast?: number;
  /** Whether it can still come once the firmware has ended, as an edge of a PWM output can. */
  readonly outlivesFirmware?: boolean;
  readonly isBinary?: boolean;
  /** Starts to look, and returns the function that stops it. It may call `found` at once. A delay has none. */
  watch?(found: () => void): () => void;
  /** Called once it has come. It may throw a TestFailure. */
  verify?(): void;
}

/** Of a sweep of power cuts. */
export interface SweepSettings {
  readonly time: number;
  readonly cuts: number;
  readonly seed: number;
}

/** It throws a TestFailure if the firmware fails it. */
export interface Action {
  (): Wait | void;
  /** Set on the wait that a sweep cuts short. The next action makes the cut. */
  readonly sweep?: SweepSettings;
  /** Set on the action that makes ready for the messages of a fuzzer. */
  readonly fuzz?: object;
}

export interface Step {
  /** Such as `step 3, wait-serial (line 12)`. */
  readonly title: string;
  readonly take: Action;
  readonly sweep?: SweepSettings;
  readonly fuzz?: object;
}

export interface Verdict {
  readonly cycles: number;
  /** Absent for a pass. */
  readonly failure?: TestFailure;
}

/** Where the steps have got to. */
export interface Position {
  readonly index: number;
  readonly startTick: number;
  /** When what the last wait was for came, which may be within an instruction. */
  readonly eventTick: number;
  readonly end: FirmwareEnd | null;
  readonly endTick: number;
  readonly isEndAccepted: boolean;
}

interface Play {
  readonly steps: readonly Step[];
  readonly seconds: number;
  readonly lastTick: number;
  onDone(): void;
}

interface Waiting {
  readonly wait: Wait;
  readonly ownTick: number;
  foundTick?: number;
  stop(): void;
}

const LIMIT: StopCause = { reason: 'limit' };

export class Trial {
  /** In order. The first after `play` is the test's, and any others are failures that came later. */
  verdicts: Verdict[] = [];
  /** Called in front of each step. */
  onStep: ((position: Position) => void) | null = null;
  /** The clock at which a step last sent something over the network. */
  lastSentAt: number | null = null;
  /** For what must forget the clocks after now, when a debugger has changed the past. */
  readonly onRewind: Listeners<void>;

  private readonly system: System;
  private current: Play | null = null;
  private position: Position = {
    index: 0,
    startTick: 0,
    eventTick: 0,
    end: null,
    endTick: 0,
    isEndAccepted: false,
  };
  private waiting: Waiting | null = null;
  private failure: TestFailure | null = null;
  private background = { cycles: 0, lines: [] as readonly string[] };
  /** False while a program runs the machine by itself, whose run is not ours to cut short. */
  private isDriven = false;
  private onEnd: (() => void) | null = null;

  constructor(private readonly machine: Machine) {
    this.system = systemOf(machine);
    this.onRewind = new Listeners(this.system);
    machine.on('reset', () => this.setEnd(null));
  }

  get isPlaying(): boolean {
    return this.current !== null && this.verdicts.length === 0;
  }

  /** Null while it runs. A reset starts it again. */
  get end(): FirmwareEnd | null {
    return this.position.end;
  }

  /** For how long steps have gone on after an exit that none of them asked for. */
  get secondsPastExit(): number {
    const { end, endTick, isEndAccepted } = this.position;
    const { now, main } = this.system.context.scheduler;
    return end === null || end === 'halted' || isEndAccepted ? 0 : (now - endTick) / main.hz;
  }

  /** `seconds` is for all steps together. `onDone` is called after the last, and may still `fail`. */
  play(steps: readonly Step[], seconds: number, onDone = (): void => {}): void {
    this.endWait();
    const { now } = this.system.context.scheduler;
    this.current = { steps, seconds, lastTick: now + this.ticks(seconds), onDone };
    this.verdicts = [];
    // The machine will say so again if it is still at its end.
    this.position = { ...this.position, index: 0, startTick: now, eventTick: now, end: null };
  }

  /** Leaves the steps, with no verdict. */
  abandon(): void {
    this.endWait();
    this.current = this.failure = null;
    this.isDriven = false;
    this.verdicts = [];
    this.keepOn();
  }

  /** Takes the steps up again at a wait that was under way at this clock. */
  rewind(position?: Position): void {
    this.endWait();
    this.verdicts = this.verdicts.filter(({ cycles }) => cycles <= this.machine.cycles);
    this.onRewind.emit();
    if (!position) return;
    this.position = position;
    if (this.isPlaying) this.attempt(() => this.begin());
  }

  /** From a callback of the machine, or at rest. */
  fail(failure: TestFailure): void {
    this.failure ??= failure;
    this.wake();
  }

  /** Any failure from now on gets these lines. */
  explain(lines: readonly string[]): void {
    this.background = { cycles: this.machine.cycles, lines };
  }

  /** A step has asked for this very status, so it fails no later one. */
  acceptEnd(): void {
    this.position = { ...this.position, isEndAccepted: true };
  }

  /** A wait for the firmware's end. */
  ending(): Wait {
    return {
      what: 'the firmware to exit',
      watch: (found) => {
        if (this.end) found();
        this.onEnd = found;
        return () => (this.onEnd = null);
      },
    };
  }

  beforeRun(): void {
    this.catchUp();
    this.isDriven = true;
  }

  /** While steps are played, the firmware's end is theirs to judge, and is no reason to stop. */
  afterRun(cause: StopCause): StopCause {
    const { reason, exitCode, message } = cause;
    const isOurs = this.isPlaying && (reason === 'exited' || reason === 'halted' || reason === 'fault');
    if (isOurs && reason === 'fault') this.failure ??= new TestFailure(message!, [], 'fault');
    else if (isOurs) this.setEnd(reason === 'halted' ? reason : { status: exitCode! });
    this.isDriven = false;
    this.catchUp();
    return isOurs ? LIMIT : cause;
  }

  /** One slice, which ends early where a step is due. It does not run once there is a verdict. */
  run(limits: RunLimits): StopCause {
    this.catchUp();
    this.isDriven = this.verdicts.length === 0;
    return this.isDriven ? this.afterRun(this.machine.run(limits)) : LIMIT;
  }

  /** Takes the steps that are due. */
  private catchUp(): void {
    this.attempt(() => {
      while (this.isPlaying && !this.failure && this.advance());
    });
    const { failure, machine } = this;
    if (failure) {
      if (this.isPlaying) failure.step = this.current!.steps[this.position.index]?.title ?? '';
      if (this.background.cycles <= machine.cycles)
        failure.details = [...failure.details, ...this.background.lines];
      this.endWait();
      this.verdicts.push({ cycles: machine.cycles, failure });
      this.failure = null;
    }
    this.keepOn();
  }

  /** Firmware that has ended leaves the board on, and time passes all the same. */
  private keepOn(): void {
    this.system.stayOn = this.system.config.stayOn || (this.isPlaying && this.end !== null);
  }

  /** Returns false when the machine has to run. */
  private advance(): boolean {
    const { waiting, position } = this;
    const { steps, onDone } = this.current!;
    if (waiting && !this.isOver(waiting)) return false;
    if (waiting) {
      this.endWait();
      waiting.wait.verify?.();
      this.next(waiting.foundTick ?? waiting.ownTick);
    } else if (position.index < steps.length) {
      this.onStep?.(position);
      if (!this.begin()) this.next(position.eventTick);
    } else {
      onDone();
      if (!this.failure) this.verdicts.push({ cycles: this.machine.cycles });
    }
    return true;
  }

  private next(eventTick: number): void {
    const startTick = this.system.context.scheduler.now;
    this.position = { ...this.position, index: this.position.index + 1, startTick, eventTick };
  }

  /** Returns whether the step waits. */
  private begin(): boolean {
    const { scheduler } = this.system.context;
    const { steps, lastTick } = this.current!;
    const { index, startTick } = this.position;
    const wait = steps[index].take();
    if (!wait) return false;
    const ownTick = startTick + this.ticks(wait.timeout ?? Infinity);
    const waiting: Waiting = { wait, ownTick, stop: () => {} };
    const unwatch = wait.watch?.(() => {
      waiting.foundTick ??= scheduler.now;
      this.wake();
    });
    const left = Math.max(0, Math.min(ownTick, lastTick) - scheduler.now);
    const cancel = this.system.userAlarms.schedule(left, () => this.wake());
    waiting.stop = () => void (unwatch?.(), cancel());
    this.waiting = waiting;
    return true;
  }

  /** Throws if it is over, and has failed. */
  private isOver({ wait, ownTick, foundTick }: Waiting): boolean {
    const { now, main } = this.system.context.scheduler;
    const { lastTick, seconds } = this.current!;
    const { end, isEndAccepted, eventTick } = this.position;
    const refuse = (why: (what: string) => string, ended: FirmwareEnd | null = null): never => {
      const instead = foundTick === undefined && wait.instead ? `, but ${wait.instead()}` : '';
      const what = (typeof wait.what === 'string' ? wait.what : wait.what()) + instead;
      throw Object.assign(new WaitFailure(why(what), what, ended), { isBinary: wait.isBinary ?? false });
    };
    const { watch, atLeast = 0, timeout } = wait;
    if (foundTick !== undefined) {
      if (foundTick - eventTick >= this.ticks(atLeast)) return true;
      const took = secondsText((foundTick - eventTick) / main.hz);
      refuse((what) => `the wait for ${what} took ${took}, and should take at least ${secondsText(atLeast)}`);
    }
    const hasFailed = end !== null && end !== 'halted' && end.status !== 0 && !isEndAccepted;
    if (end && (hasFailed || (watch && !wait.outlivesFirmware)))
      refuse(
        (what) => `the firmware ${endText(end)}${watch ? `, while the test was waiting for ${what}` : ''}`,
        end,
      );
    if (now < Math.min(ownTick, lastTick)) return false;
    if (!watch && ownTick <= lastTick) return true;
    const timeUp =
      ownTick < lastTick
        ? `timed out after ${secondsText(timeout!)}`
        : `reached the limit of ${secondsText(seconds)} of emulated time`;
    return refuse((what) => (watch ? `${timeUp}, waiting for ${what}` : timeUp));
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof TestFailure) return this.fail(error);
      this.abandon();
      throw error;
    }
  }

  private endWait(): void {
    this.waiting?.stop();
    this.waiting = null;
  }

  private setEnd(end: FirmwareEnd | null): void {
    const endTick = this.system.context.scheduler.now;
    this.position = { ...this.position, end, endTick, isEndAccepted: false };
    this.keepOn();
    if (end) this.onEnd?.();
  }

  /** Ends the slice after this instruction, as if at its limit. */
  private wake(): void {
    if (this.isDriven && this.system.runner.running) this.system.runner.endEarly();
  }

  private ticks(seconds: number): number {
    return Math.round(seconds * this.system.context.scheduler.main.hz);
  }
}
