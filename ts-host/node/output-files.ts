import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  lstatSync,
  openSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { Writable } from 'node:stream';
import { InputError } from '../common/errors';
import { causeOf } from './system-error';

/** A file that a command writes, without a buffer of its own. */
export class OutputFile {
  constructor(
    readonly path: string,
    private readonly descriptor: number,
  ) {}

  write(data: string | Uint8Array): void {
    try {
      writeFileSync(this.descriptor, data);
    } catch (error) {
      throw new Error(`cannot write ${this.path}: ${causeOf(error)}`);
    }
  }

  toStream(): Writable {
    return new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        try {
          writeFileSync(this.descriptor, chunk);
        } catch (error) {
          return done(error as Error);
        }
        done();
      },
    });
  }
}

interface OpenFile {
  readonly path: string;
  readonly descriptor: number;
  readonly created: boolean;
}

/**
 * The files of one command. No output may be an input or another output, under any name or link, and none is
 * emptied before `begin`, so a command that is refused changes nothing.
 */
export class OutputFiles {
  /** What each regular file is used for, by device and inode. */
  private readonly roles = new Map<string, string>();
  private readonly opened: OpenFile[] = [];
  private begun = false;

  /** `role` is how a message names the file: "the firmware". */
  protect(path: string, role: string): void {
    this.claim(path, role);
  }

  /** `option` is the one that named the file. */
  open(path: string, option: string): OutputFile {
    if (path === '-') throw new InputError(`${option}: "-" does not mean stdout here: name a file`);
    let descriptor: number;
    try {
      const created = lstatSync(path, { throwIfNoEntry: false }) === undefined;
      descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT | constants.O_APPEND);
      this.opened.push({ path, descriptor, created });
    } catch (error) {
      throw new InputError(`${option}: cannot write ${path}: ${causeOf(error)}`);
    }
    this.claim(path, `the output of ${option}`);
    return new OutputFile(path, descriptor);
  }

  /** Empties the outputs. Call it when nothing can refuse the command any more. */
  begin(): void {
    this.begun = true;
    for (const { path, descriptor } of this.opened) {
      // /dev/stderr may lead to a log that the shell opened.
      if (fstatSync(descriptor).isFile() && !/^\/dev\/(std|fd\/)/.test(path)) ftruncateSync(descriptor);
    }
  }

  close(): void {
    for (const { path, descriptor, created } of this.opened.splice(0)) {
      closeSync(descriptor);
      if (created && !this.begun) rmSync(path, { force: true });
    }
  }

  private claim(path: string, role: string): void {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats?.isFile()) return;
    const identity = `${stats.dev}:${stats.ino}`;
    const other = this.roles.get(identity);
    if (other === undefined) this.roles.set(identity, role);
    else throw new InputError(`${path} is ${other}, and cannot also be ${role}`);
  }
}
