import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../common/errors';
import { readUserFile } from './read-file';
import { causeOf } from './system-error';

/** Follows links, even to a file that does not exist yet. */
function targetOf(path: string): string {
  if (fs.statSync(path, { throwIfNoEntry: false })) return fs.realpathSync(path);
  const folder = fs.realpathSync(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  return isLink ? targetOf(resolve(folder, fs.readlinkSync(path))) : resolve(folder, basename(path));
}

/** A file that is read before a run and replaced whole after it. */
export class LastingFile {
  /** Where the path leads. */
  readonly target: string;

  /** Refuses now what could not be written later, when the run's work would be lost. */
  constructor(
    readonly path: string,
    option: string,
  ) {
    try {
      this.target = targetOf(path);
      if (this.exists && !fs.statSync(this.target).isFile()) throw new Error('it is not a regular file');
      if (this.exists) fs.accessSync(this.target, fs.constants.W_OK);
      fs.accessSync(dirname(this.target), fs.constants.W_OK);
    } catch (error) {
      throw new InputError(`${option}: cannot write ${path}: ${causeOf(error)}`);
    }
  }

  get exists(): boolean {
    return fs.existsSync(this.target);
  }

  async read(): Promise<Uint8Array | undefined> {
    return this.exists ? readUserFile(this.path) : undefined;
  }

  /** The old contents stay until the new ones are on the disk. */
  replace(bytes: Uint8Array): void {
    const draft = `${this.target}.${randomBytes(4).toString('hex')}.tmp`;
    try {
      const descriptor = fs.openSync(draft, 'wx');
      try {
        if (this.exists) fs.fchmodSync(descriptor, fs.statSync(this.target).mode);
        fs.writeFileSync(descriptor, bytes);
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
      fs.renameSync(draft, this.target);
    } catch (error) {
      fs.rmSync(draft, { force: true });
      throw new Error(`cannot write ${this.path}: ${causeOf(error)}`);
    }
  }
}
