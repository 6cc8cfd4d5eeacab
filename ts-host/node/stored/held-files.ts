// The files that a run keeps. A save takes them all to a new moment, or none:
// 1. Each changed file gets a journal, of its changed pages or of a whole draft.
// 2. The journals are renamed as committed. From the first rename on, the save counts.
// 3. The changes are written into the files, and the journals go.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../common/errors';
import { FileLock } from '../file-lock';
import { causeOf } from '../system-error';
import { syncFolder } from '../file-io';
import { besideOf, HeldFile, type StagedChange } from './held-file';
import { commitJournal, draftOf, prepareJournal, removeJournal } from './journal';
import { recover } from './unfinished-save';

type Changes = readonly (readonly [HeldFile, StagedChange])[];

function naming<T>({ path }: HeldFile, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw new Error(`cannot write ${path}: ${causeOf(error)}`);
  }
}

function syncFolders(changes: Changes): void {
  const byFolder = new Map(changes.map(([file]) => [dirname(file.target), file]));
  for (const [folder, file] of byFolder) naming(file, () => syncFolder(folder));
}

const timeText = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19).replace('T', ' ')} UTC`;

export class HeldFiles {
  private readonly files: HeldFile[] = [];
  /** A save that counts, and that an error has kept from being carried out. */
  private unfinished: Changes = [];
  private hasToldOfKill = false;

  /** `named` gives all the stored files of the command, held or not. */
  constructor(
    private readonly named: () => readonly string[],
    private readonly tell: (message: string) => void,
  ) {}

  /** Locks the file, and brings it to the last moment that was saved. `option` is the one that named it. */
  async hold(path: string, option: string): Promise<HeldFile> {
    try {
      let killed: { savedAt?: number } | undefined;
      const file = await HeldFile.lock(path, (note) => (killed = note));
      this.files.push(file);
      const { savedAt, isStale } = recover(file.target, this.named());
      this.recoverBeside(file.target);
      file.open();
      if (isStale)
        this.tell(`${path} has been changed or replaced since a save was cut short, which is dropped`);
      else if (killed) this.tellOfKill(path, savedAt ?? killed.savedAt);
      return file;
    } catch (error) {
      throw new InputError(`${option}: cannot write ${path}: ${causeOf(error)}`);
    }
  }

  /** If it throws, the files are still from one moment, and it can be tried again. */
  save(): void {
    this.finish();
    this.saveOnce();
    // A file that was replaced during the save has not got its part.
    if (this.files.some((file) => naming(file, () => file.interference))) this.saveOnce();
  }

  /** Saves nothing, and neither does a later `save`. */
  release(): void {
    this.unfinished = [];
    for (const file of this.files.splice(0)) file.release();
  }

  private tellOfKill(path: string, savedAt: number | undefined): void {
    if (this.hasToldOfKill) return;
    this.hasToldOfKill = true;
    const state =
      savedAt === undefined
        ? ' before its first save, so its files are as it found them'
        : `; its saved state is from ${timeText(savedAt)}`;
    this.tell(`the last run on ${path} was killed${state}`);
  }

  /** No command names what a killed run was saving beside the file, so it is finished from here. */
  private recoverBeside(target: string): void {
    for (let number = 1; ; number++) {
      const beside = besideOf(target, number);
      if (![beside, draftOf(beside)].some(existsSync)) return;
      const lock = FileLock.tryOnce(beside);
      if (!(lock instanceof FileLock)) continue;
      try {
        recover(beside, this.named());
      } finally {
        lock.release();
      }
    }
  }

  private saveOnce(): void {
    const savedAt = Date.now();
    for (const file of this.files) {
      const message = naming(file, () => file.giveWay());
      if (message) this.tell(message);
    }
    this.unfinished = this.commit(savedAt);
    for (const file of this.files) file.noteSave(savedAt);
    this.finish();
  }

  /** Renames only the first journal, so that it is plain whether the save counts. */
  private commit(savedAt: number): Changes {
    try {
      const changes = this.files.flatMap((file) => {
        const change = naming(file, () => file.stage());
        return change ? [[file, change] as const] : [];
      });
      const save = { id: randomUUID(), savedAt, targets: changes.map(([file]) => file.target) };
      for (const [file, change] of changes) naming(file, () => prepareJournal(file.target, save, change));
      syncFolders(changes);
      for (const [file] of changes.slice(0, 1)) naming(file, () => commitJournal(file.target));
      return changes;
    } catch (error) {
      for (const file of this.files) naming(file, () => removeJournal(file.target));
      throw error;
    } finally {
      for (const file of this.files) file.admitReaders();
    }
  }

  private finish(): void {
    const changes = this.unfinished;
    for (const [file] of changes.slice(1)) naming(file, () => commitJournal(file.target));
    syncFolders(changes);
    for (const [file, change] of changes) {
      naming(file, () => file.apply(change));
      this.unfinished = this.unfinished.slice(1);
    }
  }
}
