// What an image with no scenario is tested for.
import { endText, TestFailure } from '../../harness/failure';
import { wantData } from '../../harness/output/search';
import type { Step, Trial, Wait } from '../../harness/trial';
import type { Stage } from './step-type';

export const exitWith = (trial: Trial, status: number): Wait => ({
  ...trial.ending(),
  verify() {
    const end = trial.end!;
    if (end === 'halted' || end.status !== status)
      throw new TestFailure(
        `the firmware ${endText(end)}${status === 0 ? '' : `, and ${status} was expected`}`,
      );
    trial.acceptEnd();
  },
});

export const exitStep = (trial: Trial): Step => ({ title: '', take: () => exitWith(trial, 0) });

/** The texts count from now on, in any order and from any source. */
export function textsStep(stage: Stage, texts: readonly string[]): Step {
  const { machine, trial, transcript } = stage;
  const seenAt = new Map([...new Set(texts)].map((text) => [wantData(text), Infinity]));
  const missing = (): string[] =>
    [...seenAt].flatMap(([{ name }, cycles]) => (cycles === Infinity ? name : []));
  let onAll = (): void => {};
  for (const wanted of seenAt.keys())
    stage.defer(
      transcript.watch(wanted, () => {
        seenAt.set(wanted, Math.min(seenAt.get(wanted)!, machine.cycles));
        if (missing().length === 0) onAll();
      }),
    );
  stage.defer(
    trial.onRewind.add(() =>
      seenAt.forEach((cycles, wanted) => cycles > machine.cycles && seenAt.set(wanted, Infinity)),
    ),
  );
  stage.keep(() => {
    const then = new Map(seenAt);
    return () => then.forEach((cycles, wanted) => seenAt.set(wanted, cycles));
  });
  const watch = (found: () => void): (() => void) => {
    onAll = found;
    if (missing().length === 0) found();
    return () => (onAll = () => {});
  };
  return { title: '', take: () => ({ what: () => missing().join(' and '), watch }) };
}
