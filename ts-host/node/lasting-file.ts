import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../common/errors';
import { lockFile } from './file-lock';
import { replaceFile, targetOf } from './replace-file';
import { causeOf } from './system-error';

/** A file that is read before a run and replaced whole after it. */
export class LastingFile {
  /** Where the path leads. */
  readonly target: string;

  /** Refuses now what could not be written later, when the run's work would be lost. */
  constructor(
    readonly path: string,
    private readonly option: string,
  ) {
    try {
      this.target = targetOf(path);
      if (this.exists && !fs.statSync(this.target).isFile()) throw new Error('it is not a regular file');
      if (this.exists) fs.accessSync(this.target, fs.constants.W_OK);
      fs.accessSync(dirname(this.target), fs.constants.W_OK);
    } catch (error) {
      throw this.refusal(error);
    }
  }

  get exists(): boolean {
    return fs.existsSync(this.target);
  }

  /** Call it before reading, or another run's writes could be lost. Returns the function that lets go. */
  lock(): Promise<() => void> {
    return lockFile(this.target).catch((error: unknown) => Promise.reject(this.refusal(error)));
  }

  /** Takes the bytes, or a function that writes them. The old contents stay until the new ones are on the disk. */
  replace(contents: Uint8Array | Parameters<typeof replaceFile>[1]): void {
    try {
      replaceFile(
        this.target,
        typeof contents === 'function' ? contents : (to) => fs.writeFileSync(to, contents),
      );
    } catch (error) {
      throw new Error(`cannot write ${this.path}: ${causeOf(error)}`);
    }
  }

  private refusal(error: unknown): InputError {
    return new InputError(`${this.option}: cannot write ${this.path}: ${causeOf(error)}`);
  }
}
