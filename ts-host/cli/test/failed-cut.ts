// Saves the scenario that repeats a sweep's failing cut.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { deriveScenario } from '../../node/harness/derived-scenario';
import type { Plan } from '../../node/harness/plan';
import { causeOf } from '../../node/system-error';
import type { ChosenCut } from '../../tools/scenario/steps/step-type';
import { stepsOfCut, SWEEP_KEY } from '../../tools/scenario/steps/power';

const heading = 'r3k test wrote this to repeat one power cut of a sweep, and may replace it.';

/** Returns the line that tells of it. */
export function saveFailedCut(plan: Plan, { seconds, seed }: ChosenCut): string {
  const copy = plan.scenario!.name.replace(/\.ya?ml$/i, '.cut$&');
  try {
    if (existsSync(copy) && !readFileSync(copy, 'utf8').startsWith(`# ${heading}`))
      throw new Error('another file has that name');
    const steps = stepsOfCut(seconds!, seed!);
    writeFileSync(
      copy,
      deriveScenario(plan, copy, { heading, options: plan.options, replaced: [SWEEP_KEY], steps }),
    );
    return `${copy} is the scenario with that step`;
  } catch (error) {
    return `cannot write ${copy}: ${causeOf(error)}`;
  }
}
