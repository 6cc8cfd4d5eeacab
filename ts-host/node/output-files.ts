import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../common/errors';
import { withFile } from './file-io';
import { OutputFile } from './output-file';
import { replaceFile, targetOf } from './replace-file';
import { causeOf } from './system-error';

export type { OutputFile };

/** A file that a command writes once, at its end. */
export interface WholeFile {
  /** Until this has succeeded, the file is as it was. */
  replace(data: string | Uint8Array, onProgress?: (share: number) => void): void;
}

interface OpenFile {
  readonly file: OutputFile;
  readonly descriptor: number;
  readonly created: boolean;
}

const { O_APPEND, O_CREAT, O_NONBLOCK, O_WRONLY, W_OK } = fs.constants;
/** Node writes less than 2 GB at a time. */
const PIECE_BYTES = 16 << 20;

/** /dev/stderr may lead to a log that the shell opened, which is only ever added to. */
const isInherited = (path: string): boolean => /^\/(dev\/(std|fd\/)|proc\/self\/fd\/)/.test(path);

function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, W_OK);
    return true;
  } catch {
    return false;
  }
}

function inPieces(
  data: string | Uint8Array,
  write: (piece: string | Uint8Array) => void,
  onProgress?: (share: number) => void,
): void {
  if (typeof data === 'string') return write(data);
  for (let at = 0; at < data.length; at += PIECE_BYTES) {
    onProgress?.(at / data.length);
    write(data.subarray(at, at + PIECE_BYTES));
  }
}

/**
 * The files of one command. No output may be an input or another output, under any name or link, and none is
 * changed before `begin`, so a command that is refused changes nothing.
 */
export class OutputFiles {
  /**
   * Set by a command that waits for `drained`, and so can heed a signal while a reader stalls. It is called when
   * much is waiting. Without it, a write blocks until the reader has taken it.
   */
  onFull: (() => void) | undefined;

  /** What each regular file is used for, by device and inode; or by its full path, if it is yet to be made. */
  private readonly roles = new Map<string, string>();
  private readonly opened: OpenFile[] = [];
  private begun = false;

  /** `role` is how a message names the file: "the firmware". A file may be given the same one again. */
  protect(path: string, role: string): void {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    if (stats && !stats.isFile()) return;
    const names = stats ? [`${stats.dev}:${stats.ino}`] : [];
    if (!isInherited(path) && fs.existsSync(dirname(path))) names.push(targetOf(path));
    for (const name of names) {
      const other = this.roles.get(name);
      if (other !== undefined && other !== role)
        throw new InputError(`${path} is ${other}, and cannot also be ${role}`);
    }
    for (const name of names) this.roles.set(name, role);
  }

  /** For a log, which is emptied by `begin` and grows as the command goes. `option` is the one that named the file. */
  open(path: string, option: string): OutputFile {
    const file = this.refusing(path, option, () => {
      const created = fs.lstatSync(path, { throwIfNoEntry: false }) === undefined;
      let descriptor = fs.openSync(path, O_WRONLY | O_CREAT | O_APPEND);
      const onFull = fs.fstatSync(descriptor).isFile() ? undefined : this.onFull;
      if (onFull) {
        // The first opening has waited for a named pipe's reader, which one that never blocks would not.
        const waited = descriptor;
        descriptor = fs.openSync(path, O_WRONLY | O_APPEND | O_NONBLOCK);
        fs.closeSync(waited);
      }
      const file = new OutputFile(path, descriptor, onFull);
      this.opened.push({ file, descriptor, created });
      return file;
    });
    this.protect(path, `the output of ${option}`);
    return file;
  }

  /** For a snapshot or a report, which is replaced whole or not at all. A pipe or a device is just written to. */
  reserve(path: string, option: string): WholeFile {
    const stats = this.refusing(path, option, () => fs.statSync(path, { throwIfNoEntry: false }));
    if (isInherited(path) || (stats && !stats.isFile())) {
      const file = this.open(path, option);
      return { replace: (data, onProgress) => inPieces(data, (piece) => file.write(piece), onProgress) };
    }
    const target = this.refusing(path, option, () => {
      if (path.endsWith('/')) throw new Error('it names a folder');
      const target = targetOf(path);
      fs.accessSync(stats ? target : dirname(target), W_OK);
      return target;
    });
    this.protect(path, `the output of ${option}`);
    return {
      replace(data, onProgress) {
        const fill = (descriptor: number): void =>
          inPieces(data, (piece) => fs.writeFileSync(descriptor, piece), onProgress);
        try {
          // With no room for a draft beside it, the file can only be written over.
          if (!isWritable(dirname(target))) withFile(target, 'w', fill);
          else replaceFile(target, fill);
        } catch (error) {
          throw new Error(`cannot write ${path}: ${causeOf(error)}`);
        }
      },
    };
  }

  /** Empties the logs. Call it when nothing can refuse the command any more. */
  begin(): void {
    this.begun = true;
    for (const { file, descriptor } of this.opened)
      if (fs.fstatSync(descriptor).isFile() && !isInherited(file.path)) fs.ftruncateSync(descriptor);
  }

  /** Undefined if no reader is behind. */
  drained(): Promise<void> | undefined {
    const waits = this.opened.flatMap(({ file }) => file.drained() ?? []);
    return waits.length === 0 ? undefined : Promise.all(waits).then(() => {});
  }

  close(): void {
    for (const { file, descriptor, created } of this.opened.splice(0)) {
      file.abandon();
      fs.closeSync(descriptor);
      if (created && !this.begun) fs.rmSync(file.path, { force: true });
    }
  }

  private refusing<T>(path: string, option: string, step: () => T): T {
    if (path === '-') throw new InputError(`${option}: "-" does not mean stdout here: name a file`);
    try {
      return step();
    } catch (error) {
      throw new InputError(`${option}: cannot write ${path}: ${causeOf(error)}`);
    }
  }
}
