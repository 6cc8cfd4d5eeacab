import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../common/errors';
import { readUserFile } from '../../node/read-file';
import { replaceFile, targetOf } from '../../node/replace-file';
import { causeOf } from '../../node/system-error';
import type { StepFiles } from '../../tools/scenario/steps/step-type';

/** The same for a file under any of its names. */
function identity(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}

/** `locate` turns a scenario's path into one of the command's. */
export function stepFiles(locate: (path: string) => string): StepFiles {
  return {
    read: (path) => readUserFile(locate(path)),
    areSame: (path, other) => identity(locate(path)) === identity(locate(other)),
    write(given, bytes) {
      const path = locate(given);
      try {
        mkdirSync(dirname(path), { recursive: true });
        replaceFile(targetOf(path), (descriptor) => writeFileSync(descriptor, bytes));
      } catch (error) {
        throw new InputError(`cannot write ${path}: ${causeOf(error)}`);
      }
    },
  };
}
