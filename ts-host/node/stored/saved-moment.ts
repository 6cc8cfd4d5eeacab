// Stored files as the last save left them, for those who never write. A run may be saving meanwhile.
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../common/errors';
import { causeOf } from '../system-error';
import { committedOf, draftOf, preparedOf } from './journal';
import { OpenedFile, type SavedFile, SMALL_FILE_BYTES, staysOnDisk } from './opened-file';
import { targetIfAny } from './stored-paths';
import { stampAt } from './stamp';
import { remainderOf } from './unfinished-save';

const [ATTEMPTS, PAUSE_MS] = [1000, 20];

/** `busy` while a run is about to write into it. An error is kept until the file is asked for, as it may never be. */
type Found = SavedFile | Error | 'busy' | undefined;

function inMemory(file: OpenedFile): SavedFile {
  const { size } = file;
  const bytes = new Uint8Array(size);
  try {
    file.read(0, bytes);
  } finally {
    file.close();
  }
  return {
    size,
    read: (at, into) => into.set(bytes.subarray(at, at + into.length)),
    dataRanges: () => [[0, size]],
  };
}

function find(target: string, named: readonly string[]): Found {
  try {
    const remainder = remainderOf(target, named);
    const path = remainder === 'draft' ? draftOf(target) : target;
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    const file = new OpenedFile(target, fs.openSync(path, 'r'));
    if (typeof remainder !== 'string') file.overlay(remainder);
    if (file.size <= SMALL_FILE_BYTES) return inMemory(file);
    if (file.guard()) return file;
    file.close();
    return 'busy';
  } catch (error) {
    return error as Error;
  }
}

/** Any step of a save changes it. */
function signatureOf(targets: readonly string[]): string {
  const stampsOf = (target: string): unknown[] =>
    [target, preparedOf(target), committedOf(target)].map((path) => fs.existsSync(path) && stampAt(path));
  return JSON.stringify(targets.map((target) => [target, stampsOf(target)]));
}

export class SavedMoment {
  private constructor(private readonly found: Map<string, Exclude<Found, 'busy'>>) {}

  /** `listRead` gives the files to open, and `named` those of the whole command. */
  static async open(listRead: () => readonly string[], named: readonly string[]): Promise<SavedMoment> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const targets = listRead();
      const signature = signatureOf(targets);
      const found = new Map(targets.map((target) => [target, find(target, named)]));
      if (![...found.values()].includes('busy') && signatureOf(listRead()) === signature)
        return new SavedMoment(found as SavedMoment['found']);
      for (const file of found.values()) if (file instanceof OpenedFile) file.close();
      await sleep(PAUSE_MS);
    }
    throw new InputError(`cannot read ${listRead().join(', ')}: another run does not finish its save`);
  }

  /** Undefined if it is no regular file. */
  fileAt(path: string): SavedFile | undefined {
    const found = this.found.get(targetIfAny(path) ?? path);
    if (found instanceof Error) throw new InputError(`cannot read ${path}: ${causeOf(found)}`);
    return found;
  }

  /** Those that a machine reads as it runs stay open. */
  close(): void {
    for (const file of this.found.values())
      if (file instanceof OpenedFile && !staysOnDisk(file.size)) file.close();
  }
}
