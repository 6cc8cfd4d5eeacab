// /RESET, and cuts of the power.
import { choice, duration, integer, optional } from '../../../common/fields';
import { mapping, refuseKey, shortFor } from '../../../common/nested-fields';
import { secondsText, TestFailure } from '../../harness/failure';
import { CutReporter } from '../../power/cut-report';
import { sharedOn, type Stage, stepType } from './step-type';

export const SWEEP_KEY = 'sweep-power-cuts';

const seed = integer('Another one tears a write in another way.', 0, 0xffffffff);
const reporterOf = sharedOn((stage) => new CutReporter(stage));

/** Gives the lines that tell of the cut. */
function powerCutter(stage: Stage): (seed?: number) => string[] {
  const reporter = reporterOf(stage);
  return (seed) => {
    stage.breakOff();
    return reporter.around(() => stage.machine.cutPower({ seed }));
  };
}

const cause = choice('pin pulses /RESET, and power cuts the power.', ['pin', 'power']);

export const reset = stepType(
  shortFor('cause', cause, mapping('Starts the firmware again.', { cause, seed: optional(seed) })),
  (step, stage) => {
    const { machine, transcript, trial } = stage;
    if (step.cause === 'power') {
      const cut = powerCutter(stage);
      return () => trial.explain(cut(step.seed));
    }
    if (step.seed !== undefined) refuseKey('seed', 'only a cut of the power takes a seed');
    return () => {
      machine.reset();
      // Or a greeting from before would stand for one that never comes.
      for (const stream of Object.values(transcript.ports)) stream.age();
    };
  },
);

/** The steps that make one cut of a sweep. Its time is exact to the tick. */
export const stepsOfCut = (seconds: number, seed: number): object[] => [
  { delay: `${Number((seconds * 1e6).toFixed(4))}us` },
  { reset: seed === 0 ? 'power' : { cause: 'power', seed } },
];

const time = duration('The steps after it are taken once for each cut that matters within this time.');

export const sweepPowerCuts = stepType(
  shortFor(
    'time',
    time,
    mapping('Cuts the power before, within and after each write to flash, storage or an EEPROM.', {
      time,
      cuts: optional(integer('The most that are tried. Of more, a sample is.', 2, 10_000), 1000),
      seed: optional(seed, 0),
    }),
  ),
  (sweep, stage) => {
    const cut = powerCutter(stage);
    // The run that a front shows makes the cut that the sweep has chosen.
    const seconds = (): number => stage.chosenCut?.seconds ?? sweep.time;
    const wait = Object.assign(() => ({ what: 'time to pass', timeout: seconds() }), { sweep });
    const cutNow = (): void => {
      if (stage.chosenCut?.foundNoWrite)
        throw new TestFailure(
          `the firmware wrote to no flash, storage or EEPROM within ${secondsText(sweep.time)}, so no cut matters`,
        );
      const seed = stage.chosenCut?.seed ?? sweep.seed;
      const steps = JSON.stringify(stepsOfCut(seconds(), seed)).replaceAll('"', '').replace(/[:,]/g, '$& ');
      stage.trial.explain([...cut(seed), `in place of the sweep, this step repeats it: ${steps}`]);
    };
    return [wait, cutNow];
  },
);
