// A sweep of power cuts on one harness. It plays the steps up to the end of the sweep's time once, and keeps a
// checkpoint at each moment that matters. Each cut starts from one of those. Its methods yield between slices.
import type { LastingMemory, Write } from '../../chip/lasting/lasting-memory';
import { systemOf } from '../../machine/machine';
import { type Checkpoint, restoreCheckpoint, takeCheckpoint } from '../../machine/snapshot/checkpoint';
import type { System } from '../../machine/system';
import { secondsText, type TestFailure } from '../harness/failure';
import type { Remark } from '../harness/remark';
import type { Step, SweepSettings } from '../harness/trial';
import type { ChosenCut, Stage } from '../scenario/steps/step-type';
import { type Moment, Moments } from './moments';

export type Sliced<Result> = Generator<void, Result>;

const SLICE = { cycles: 2_000_000 };
/** The most ways in which one moment is torn. */
const MOST_SEEDS = 16;

export interface SweptHarness extends Stage {
  chosenCut: ChosenCut | undefined;
  readonly steps: readonly Step[];
  readonly timeLimit: number;
  readonly checks: { conclude(): void } | undefined;
  remember(): () => void;
  tell(remark: Remark): void;
}

interface Stop {
  readonly tick: number;
  readonly checkpoint: Checkpoint;
  /** Takes back what the steps have learnt since. */
  recall(): void;
}

interface Cut extends Stop {
  readonly seed: number;
}

export class Sweep {
  /** Each moment in the order of time, then those within a write with other seeds, and last the end of the time. */
  cuts: Cut[] = [];

  private readonly system: System;
  private readonly at: number;
  private readonly settings: SweepSettings;
  private moments: Moments | undefined;
  private startTick = 0;
  private deadline = 0;
  private endsInWrite = false;

  /** `seconds` is the limit for all steps together. */
  constructor(
    private readonly harness: SweptHarness,
    private readonly steps: readonly Step[],
    private readonly seconds: number,
  ) {
    this.system = systemOf(harness.machine);
    this.at = steps.findIndex(({ sweep }) => sweep);
    this.settings = steps[this.at].sweep!;
  }

  get foundNoWrite(): boolean {
    return this.moments?.writes === 0;
  }

  choose(index: number): ChosenCut {
    const { tick, seed } = this.cuts[index];
    const seconds = (tick - this.startTick) / this.system.context.scheduler.main.hz;
    return { seconds, seed, foundNoWrite: this.foundNoWrite };
  }

  get summary(): string {
    const { moments, cuts, settings } = this;
    const { count, writes, kept } = moments!;
    const tried = kept.size < count ? `a sample of ${cuts.length} out of ${count + 1}` : cuts.length;
    return (
      `The sweep has ${tried} power cuts, around ${writes} write${writes === 1 ? '' : 's'} in ${secondsText(settings.time)}` +
      (this.endsInWrite ? '. Its time ends within a write, so give it more' : '')
    );
  }

  /** Finds the cuts. It gives the failure of a step before them. */
  *survey(): Sliced<TestFailure | undefined> {
    const { harness, system } = this;
    const { trial } = harness;
    const { scheduler, lasting } = system.context;
    const taken = new Map<Moment, Stop>();
    const pending = new Map<Moment, () => void>();
    let last: Stop | undefined;
    const takeStop = (): Stop =>
      last?.tick === scheduler.now
        ? last
        : (last = {
            tick: scheduler.now,
            checkpoint: takeCheckpoint(system, last?.checkpoint),
            recall: harness.remember(),
          });
    const onWrite = ({ name }: LastingMemory, write: Write): void => {
      for (const moment of this.moments!.add(name, write))
        pending.set(
          moment,
          system.userAlarms.schedule(moment.tick - scheduler.now, () => system.runner.endEarly()),
        );
    };
    const { onStep } = trial;
    trial.onStep = ({ index, startTick }) => {
      if (index !== this.at) return;
      const { cuts, seed, time } = this.settings;
      this.startTick = startTick;
      this.moments = new Moments(cuts - 1, seed, startTick, startTick + Math.round(time * scheduler.main.hz));
      for (const memory of lasting.all) if (memory.underWay) onWrite(memory, memory.underWay);
      lasting.watchers.add(onWrite);
    };
    this.deadline = scheduler.now + Math.round(this.seconds * scheduler.main.hz);
    harness.chosenCut = undefined;
    trial.play(this.steps.slice(0, this.at + 1), this.seconds);
    try {
      while (trial.verdicts.length === 0) {
        trial.run(SLICE);
        for (const moment of pending.keys()) {
          if (moment.tick > scheduler.now) continue;
          pending.delete(moment);
          if (this.moments!.kept.has(moment)) taken.set(moment, takeStop());
        }
        if (taken.size > 2 * this.settings.cuts) this.dropPassedOver(taken);
        yield;
      }
    } finally {
      trial.onStep = onStep;
      lasting.watchers.delete(onWrite);
      for (const cancel of pending.values()) cancel();
    }
    const [{ failure }] = trial.verdicts;
    if (failure) return failure;
    this.dropPassedOver(taken);
    this.cuts = this.cutsAt(taken, takeStop());
    this.endsInWrite = lasting.all.some(({ underWay }) => underWay);
    return undefined;
  }

  /** Makes one cut, and takes the steps after it. */
  *attempt(index: number): Sliced<TestFailure | undefined> {
    const { harness, system } = this;
    const { trial } = harness;
    const { tick, checkpoint, recall } = this.cuts[index];
    // What the last attempt's connections send as they end must not reach this one.
    harness.breakOff();
    restoreCheckpoint(system, checkpoint);
    system.tape?.rewired();
    recall();
    harness.chosenCut = this.choose(index);
    const seconds = Math.max(0, this.deadline - tick) / system.context.scheduler.main.hz;
    trial.play(this.steps.slice(this.at + 1), seconds, () => harness.checks?.conclude());
    for (trial.run(SLICE); trial.verdicts.length === 0; trial.run(SLICE)) yield;
    return trial.verdicts[0].failure;
  }

  /** All at once. The harness is left with the verdict of the first cut that fails, or else of the last. */
  runHere(): void {
    const finish = <Result>(work: Sliced<Result>): Result => {
      for (;;) {
        const { done, value } = work.next();
        if (done) return value;
      }
    };
    if (finish(this.survey())) return;
    if (!this.foundNoWrite) this.harness.tell({ message: this.summary, isWarning: true });
    for (const index of this.cuts.keys()) if (finish(this.attempt(index))) return;
  }

  /** What the moments leave of the allowed cuts goes to other tears of the same writes. */
  private cutsAt(taken: Map<Moment, Stop>, end: Stop): Cut[] {
    const { cuts: most, seed } = this.settings;
    const stops = [...new Set(taken.values())].filter((stop) => stop !== end);
    const tearing = [...new Set([...taken].flatMap(([{ tears }, stop]) => (tears ? [stop] : [])))];
    const cuts = stops.map((stop) => ({ ...stop, seed }));
    for (let round = 1; round < MOST_SEEDS && cuts.length + tearing.length < most; round++)
      cuts.push(...tearing.map((stop) => ({ ...stop, seed: (seed + round) >>> 0 })));
    return [...cuts, { ...end, seed }];
  }

  private dropPassedOver(taken: Map<Moment, Stop>): void {
    for (const moment of taken.keys()) if (!this.moments!.kept.has(moment)) taken.delete(moment);
  }
}
