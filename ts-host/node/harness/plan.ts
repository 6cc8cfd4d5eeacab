// What the files and the options of a command ask for together.
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../common/errors';
import { type Locate, locateOptions, type Options, withKeys } from '../../tools/harness/options';
import type { ScenarioFile } from '../../tools/scenario/scenario-file';
import { readUserFile } from '../read-file';

export interface Plan {
  /** With the scenario's keys in them. */
  readonly options: Options;
  /** As they were given, and as the scenario has them. */
  readonly given: Options;
  readonly keys: Options;
  readonly scenario?: ScenarioFile;
  /** An image, the sources of one program, or nothing. */
  readonly firmware: readonly string[];
  /** For the paths in steps. */
  readonly locate: Locate;
}

export const isSourceFile = (path: string): boolean => /\.c$/i.test(path);
export const isScenarioFile = (path: string): boolean => /\.ya?ml$/i.test(path);

/** Whether these are sources, and not an image. */
export const needsBuild = (firmware: readonly string[]): boolean =>
  firmware.length > 1 || firmware.some(isSourceFile);

export async function planFor(paths: readonly string[], given: Options): Promise<Plan> {
  const [path] = paths;
  if (paths.length > 1 && (paths.some(isScenarioFile) || !paths.some(isSourceFile)))
    throw new InputError(`give one image, or C files, or one scenario, not ${paths.join(' and ')}`);
  if (path === undefined || !isScenarioFile(path))
    return {
      options: given,
      given,
      keys: {},
      firmware: path === undefined ? (given.firmware ?? []) : paths,
      locate: String,
    };

  const { ScenarioFile } = await import('../../tools/scenario/scenario-file');
  const scenario = new ScenarioFile(await readUserFile(path), path);
  const locate = (each: string): string => (isAbsolute(each) ? each : join(dirname(path), each));
  const keys = locateOptions(scenario.keys, locate);
  const options = withKeys(given, keys);
  return { options, given, keys, scenario, firmware: options.firmware ?? [], locate };
}
