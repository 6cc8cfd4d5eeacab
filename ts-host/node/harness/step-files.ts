import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../common/errors';
import { replaceFile, targetOf } from '../replace-file';
import { causeOf } from '../system-error';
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
export function stepFiles(
  locate: (path: string) => string,
  onRead: (path: string, given: string) => void,
): StepFiles {
  return {
    read(given) {
      const path = locate(given);
      onRead(path, given);
      try {
        if (!statSync(path).isFile()) throw new Error('it is not a regular file');
        return readFileSync(path);
      } catch (error) {
        throw new InputError(`cannot read ${path}: ${causeOf(error)}`);
      }
    },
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
