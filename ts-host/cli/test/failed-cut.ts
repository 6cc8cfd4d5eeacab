// Saves the scenario that repeats a sweep's failing cut. It lies beside the original, so that its paths hold.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseDocument } from 'yaml';
import { readText } from '../../common/text-file';
import { causeOf } from '../../node/system-error';
import type { Harness } from '../../tools/harness/harness';
import { stepsOfCut, SWEEP_KEY } from '../../tools/scenario/steps/power';

const HEADING = '# r3k test wrote this to repeat one power cut of a sweep, and may replace it.\n';

/** Returns the line that tells of it. */
export function saveFailedCut(path: string, { steps, chosenCut }: Harness): string {
  const copy = path.replace(/\.ya?ml$/i, '.cut$&');
  try {
    if (existsSync(copy) && !readFileSync(copy, 'utf8').startsWith(HEADING))
      throw new Error('another file has that name');
    const document = parseDocument(readText(readFileSync(path), path, Infinity), { merge: true });
    const { steps: items } = document.toJS({ maxAliasCount: -1 }) as { steps: object[] };
    const cut = stepsOfCut(chosenCut!.seconds!, steps.find(({ sweep }) => sweep)!.sweep!.seed);
    document.setIn(['steps', items.findIndex((item) => SWEEP_KEY in item)], document.createNode(cut));
    writeFileSync(copy, HEADING + document.toString({ lineWidth: 0 }));
    return `${copy} is the scenario with that step`;
  } catch (error) {
    return `cannot write ${copy}: ${causeOf(error)}`;
  }
}
