// The files of --flash, --battery and --storage for one command: those that it keeps, and those that it only reads.
import { existsSync } from 'node:fs';
import { PAGE_BYTES, PagedBytes } from '../../chip/paged-bytes';
import { InputError } from '../../common/errors';
import type { Machine } from '../../machine/machine';
import { MAX_FILE_BYTES } from '../read-file';
import type { HeldFile } from './held-file';
import { HeldFiles } from './held-files';
import { SavedMoment } from './saved-moment';
import { holdStorage, type LoadedStorage, readStorage } from './storage-folder';
import { type StoredName, type StoredPaths, targetIfAny, targetsOf } from './stored-paths';

/** Half of the 10 s that the docs promise, which leaves time for the save itself. */
const SAVE_EVERY_MS = 5000;

/** Pages that start as the file and follow some bytes, so that a save can tell which have changed. */
function mirrorOf(file: HeldFile, read: () => Uint8Array): () => PagedBytes {
  let mirror: PagedBytes | undefined;
  return () => {
    const bytes = read();
    if (!mirror) {
      mirror = new PagedBytes(bytes.length);
      if (file.size === bytes.length) mirror.thaw(file.read(mirror));
    }
    for (let at = 0; at < bytes.length; at += PAGE_BYTES) {
      const page = bytes.subarray(at, at + PAGE_BYTES);
      if (Buffer.compare(page, mirror.read(at, page.length)) !== 0) mirror.write(at, page);
    }
    return mirror;
  };
}

export class StoredFiles {
  private readonly held: HeldFiles;
  private readonly lasting = new Map<'flash' | 'battery', HeldFile>();
  private moment!: SavedMoment;
  private removeFolder = (): void => {};
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly paths: StoredPaths,
    readonly kept: readonly StoredName[],
    private readonly tell: (message: string) => void,
  ) {
    this.held = new HeldFiles(() => targetsOf(paths), tell);
  }

  /** No other run can have the kept files until `release`. Storage is taken later, once the board is known. */
  static async open(
    paths: StoredPaths,
    keeps: readonly StoredName[],
    tell: (message: string) => void,
  ): Promise<StoredFiles> {
    const kept = keeps.filter((name) => paths[name] !== undefined);
    const stored = new StoredFiles(paths, kept, tell);
    try {
      await stored.holdLasting();
      const onlyRead = { ...paths, ...Object.fromEntries(kept.map((name) => [name, undefined])) };
      stored.moment = await SavedMoment.open(() => targetsOf(onlyRead), targetsOf(paths));
      return stored;
    } catch (error) {
      stored.held.release();
      throw error;
    }
  }

  exists(path: string): boolean {
    return existsSync(path) || this.moment.fileAt(path) !== undefined;
  }

  /** A file that is only read, as the last save left it. Undefined for any other, or one of no size that will do. */
  read(path: string): Uint8Array | undefined {
    const file = this.moment.fileAt(path);
    if (!file || file.size === 0 || file.size > MAX_FILE_BYTES) return undefined;
    const bytes = new Uint8Array(file.size);
    file.read(0, bytes);
    return bytes;
  }

  async loadStorage(machine: Machine, folder: string): Promise<LoadedStorage> {
    return this.kept.includes('storage')
      ? holdStorage(machine, folder, this.held, (undo) => (this.removeFolder = undo))
      : readStorage(machine, folder, this.moment);
  }

  /** Saves every few seconds from now on. The timer comes between the machine's slices, so it is at rest. */
  keep(machine: Machine): void {
    for (const [kind, file] of this.lasting)
      file.contents = mirrorOf(file, () => (kind === 'flash' ? machine.saveFlash() : machine.saveBattery()));
    if (this.kept.length === 0) return;
    let failure: string | undefined;
    const saveAndGoOn = (): void => {
      try {
        this.save();
        if (failure) this.tell('saving works again');
        failure = undefined;
      } catch (error) {
        const { message } = error as Error;
        if (message !== failure) this.tell(`${message}; the run goes on, and tries again`);
        failure = message;
      }
      this.timer!.refresh();
    };
    this.timer = setTimeout(saveAndGoOn, SAVE_EVERY_MS).unref();
  }

  /** It needs `keep`. */
  save(): void {
    this.held.save();
  }

  /** Saves nothing. A folder that was made for nothing goes again. */
  release(): void {
    clearTimeout(this.timer);
    this.held.release();
    this.moment.close();
    this.removeFolder();
  }

  private async holdLasting(): Promise<void> {
    const kinds = this.kept.filter((name) => name !== 'storage');
    const [first, second] = kinds.map((kind) => targetIfAny(this.paths[kind]!));
    if (first !== undefined && first === second)
      throw new InputError(`${this.paths.battery} cannot be both --flash and --battery`);
    for (const kind of kinds) this.lasting.set(kind, await this.held.hold(this.paths[kind]!, `--${kind}`));
  }
}
