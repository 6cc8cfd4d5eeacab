// Sweeps a scenario on a machine of its own, before a front runs it. The front then makes only one cut: the first
// that fails, or else the last. So a debugger opens the failure, and a trace or a picture is of one run.
import { type Machine, systemOf } from '../../machine/machine';
import { storageOf } from '../../machine/storage';
import type { TestFailure } from '../harness/failure';
import type { Remark } from '../harness/remark';
import { type Front, type Setup, type SweepHost, withoutWriting } from '../harness/setup';
import type { ChosenCut } from '../scenario/steps/step-type';
import { type Sliced, Sweep, type SweptHarness } from './sweep';
import { Tally } from './tally';

/** Another thread has to start, and to play the steps before the sweep. */
const WORTH_THREADS_MS = 600;
const TURN_MS = 50;

type Open = (setup: Setup, front: Front) => Promise<SweptHarness>;

/** Gives the event loop a turn now and then. */
function turnTaker(): () => Promise<void> {
  let turnAt = performance.now();
  return async () => {
    if (performance.now() - turnAt < TURN_MS) return;
    await new Promise((resolve) => setTimeout(resolve));
    turnAt = performance.now();
  };
}

async function finish<Result>(work: Sliced<Result>, pause: () => Promise<void>): Promise<Result> {
  for (;;) {
    const { done, value } = work.next();
    await pause();
    if (done) return value;
  }
}

/** It writes no file. `original` has the storage to start from, which may be locked. */
async function withSweep<Result>(
  open: Open,
  setup: Setup,
  original: Machine | undefined,
  use: (sweep: Sweep, warnings: Remark[]) => Promise<Result>,
): Promise<Result> {
  const copyStorage = async (machine: Machine): Promise<undefined> => {
    const own = new Map(storageOf(systemOf(machine)));
    for (const [name, contents] of storageOf(systemOf(original!))) own.get(name)!.thaw(contents.freeze());
  };
  const files = { ...withoutWriting(setup.files), ...(original && { loadStorage: copyStorage }) };
  const warnings: Remark[] = [];
  const tell = (remark: Remark): void => void (remark.isWarning && warnings.push(remark));
  const harness = await open({ ...setup, files }, { skipsSweep: true, tell });
  try {
    return await use(new Sweep(harness, harness.steps, harness.timeLimit), warnings);
  } finally {
    harness.machine.dispose();
  }
}

/** What another thread does. It only says which cuts pass with nothing to tell; the first thread takes the rest. */
export function helpSweep(open: Open, setup: Setup, tally: Tally): Promise<void> {
  const pause = async (): Promise<void> => {};
  return withSweep(open, setup, undefined, async (sweep, warnings) => {
    if ((await finish(sweep.survey(), pause)) || sweep.cuts.length !== tally.count) return;
    for (let index; (index = tally.take()) !== undefined;) {
      warnings.length = 0;
      if (await finish(sweep.attempt(index), pause)) tally.close();
      else if (warnings.length === 0) tally.pass(index);
    }
  });
}

/** The first cut that fails, whichever thread came to it. */
async function firstFailure(
  sweep: Sweep,
  setup: Setup,
  { pause, progress, startThreads }: SweepHost & Required<Pick<SweepHost, 'pause'>>,
  surveyMs: number,
): Promise<{ index: number; failure: TestFailure } | undefined> {
  const tally = Tally.create(sweep.cuts.length, startThreads !== undefined);
  const failures = new Map<number, TestFailure>();
  const started = performance.now();
  let stopThreads: (() => void) | undefined;
  const attempt = async (index: number): Promise<void> => {
    const failure = await finish(sweep.attempt(index), pause);
    if (failure) failures.set(index, failure);
    if (failure) tally.close();
    else tally.pass(index);
    progress?.(`${tally.passes} of ${tally.count} power cuts`);
  };
  try {
    for (let index; (index = tally.take()) !== undefined;) {
      const leftMs = ((performance.now() - started) * (tally.count - index)) / Math.max(index, 1);
      if (index > 1 && leftMs > WORTH_THREADS_MS + surveyMs)
        stopThreads ??= startThreads?.(setup, tally.cells);
      await attempt(index);
    }
    for (let index = 0; index < tally.count; index++) {
      if (!tally.hasPassed(index) && !failures.has(index)) await attempt(index);
      if (failures.has(index)) return { index, failure: failures.get(index)! };
    }
    return undefined;
  } finally {
    stopThreads?.();
    progress?.(null);
  }
}

export function chooseCut(open: Open, setup: Setup, machine: Machine): Promise<ChosenCut> {
  const host = { ...setup.sweepHost, pause: setup.sweepHost?.pause ?? turnTaker() };
  const started = performance.now();
  return withSweep(open, setup, machine, async (sweep, warnings) => {
    const early = await finish(sweep.survey(), host.pause);
    if (early) return { failure: early.headline };
    if (sweep.foundNoWrite) return { foundNoWrite: true };
    warnings.length = 0;
    const found = await firstFailure(sweep, setup, host, performance.now() - started);
    const index = found?.index ?? sweep.cuts.length - 1;
    const message = sweep.summary + (found ? `. The first that fails is number ${index + 1}` : '');
    const afterCuts = found
      ? []
      : warnings.map((each) => ({ ...each, message: `After a cut: ${each.message}` }));
    return {
      ...sweep.choose(index),
      failure: found?.failure.headline,
      remarks: [{ message, isWarning: true }, ...afterCuts],
    };
  });
}
