// One file that a run keeps, and its part in each save.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { changedPages, type FrozenPages, type PagedBytes } from '../../chip/paged-bytes';
import { FileLock } from '../file-lock';
import { tryKernelLock } from '../kernel-lock';
import type { MarkNote } from '../lock-mark';
import { targetOf } from '../replace-file';
import { createLike } from '../file-io';
import { patchesFor, readImage, writeImage } from './image-file';
import { type Change, draftOf, headDigestOf, type Patch, removeJournal } from './journal';
import { OpenedFile, staysOnDisk } from './opened-file';
import { isUnwritten, type Stamp, stampAt, stampOf } from './stamp';
import { putDraftInPlace, writePatches } from './unfinished-save';

/** A journal is made in memory. Past 256 MB of changes, the file is written anew. */
const MAX_PATCHED_PAGES = 1 << 16;

export interface StagedChange extends Change {
  readonly contents: FrozenPages;
}

/** Where a run's contents go once another file has taken their place: NAME.saved, NAME.saved-2 and so on. */
export const besideOf = (target: string, number: number): string =>
  `${target}.saved${number > 1 ? `-${number}` : ''}`;

export class HeldFile {
  /** Gives what the file is to hold. */
  contents: (() => PagedBytes) | undefined;

  private readonly locks: FileLock[] = [];
  private readonly firstTarget: string;
  /** The file, if there is one, and how this run last saw it. */
  private disk: { readonly file: OpenedFile; stamp: Stamp; isSource?: boolean } | undefined;
  /** What it holds, if that is known. */
  private saved: FrozenPages | undefined;

  private constructor(
    /** What messages call it. */
    public path: string,
    /** Where the path leads. */
    public target: string,
  ) {
    this.firstTarget = target;
  }

  /** Refuses now what could not be written later, when the run's work would be lost. */
  static async lock(path: string, onKilled: (note: MarkNote) => void): Promise<HeldFile> {
    const target = targetOf(path);
    const stats = fs.statSync(target, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new Error('it is not a regular file');
    if (stats) fs.accessSync(target, fs.constants.W_OK);
    fs.accessSync(dirname(target), fs.constants.W_OK);
    const held = new HeldFile(path, target);
    held.locks.push(await FileLock.take(target, onKilled));
    return held;
  }

  /** Call it once nothing is left of an earlier save. */
  open(): void {
    if (!fs.existsSync(this.target)) return;
    const file = new OpenedFile(this.path, fs.openSync(this.target, 'r+'));
    this.disk = { file, stamp: stampOf(file.descriptor) };
  }

  /** Undefined if there is no file yet. */
  get size(): number | undefined {
    return this.disk?.file.size;
  }

  /** Leaves the contents as they are, and returns what they are to be. */
  read(contents: PagedBytes): FrozenPages {
    const disk = this.disk!;
    this.saved = readImage(disk.file, contents);
    disk.isSource = this.saved.source !== undefined;
    this.admitReaders();
    return this.saved;
  }

  /** What someone else has done to the file since this run last saw it. */
  get interference(): 'removed' | 'replaced' | 'changed' | undefined {
    const [now, before] = [stampAt(this.target), this.disk?.stamp];
    if (!now) return before && 'removed';
    if (now.inode !== before?.inode) return 'replaced';
    return isUnwritten(now, before) ? undefined : 'changed';
  }

  /** Lets go of a file that is no longer this run's. Returns what the user must be told. */
  giveWay(): string | undefined {
    const { interference, path } = this;
    if (!interference) return undefined;
    const isMixed = interference === 'changed' && this.disk?.isSource;
    if (interference !== 'removed') this.moveAside();
    this.dropDisk();
    this.saved = undefined;
    if (interference === 'removed') return `${path} was removed during the run, and is saved anew`;
    const mixed = isMixed ? ", with the changed file's bytes where the firmware has not written" : '';
    return `${path} was ${interference} during the run, and is left alone; this run's is saved as ${this.path}${mixed}`;
  }

  /** Does all that takes room on the disk but the journal, and changes none of the file's bytes. */
  stage(): StagedChange | undefined {
    const live = this.contents!();
    const contents = live.freeze();
    if (contents === this.saved) return undefined;
    removeJournal(this.target);
    const patches = this.patchesTo(live);
    if (patches?.length === 0) return void (this.saved = contents);
    if (patches) this.reserveRoom(patches);
    else createLike(this.target, draftOf(this.target), (descriptor) => writeImage(descriptor, live));
    const { disk } = this;
    const base = disk && { ...disk.stamp, headDigest: headDigestOf(disk.file.descriptor, patches) };
    return { contents, patches, base };
  }

  /** A reader that comes after the commit finds the journal, and so need not be kept out any longer. */
  admitReaders(): void {
    const file = this.disk?.file;
    if (file && staysOnDisk(file.size)) tryKernelLock(file.descriptor, 'shared');
  }

  /** Carries out a change that has been committed. It can be called again after a failure. */
  apply({ contents, patches }: StagedChange): void {
    if (this.saved !== contents && !this.interference) {
      if (patches) this.patch(patches, contents);
      else this.adoptDraft(contents);
    }
    removeJournal(this.target);
  }

  noteSave(savedAt: number): void {
    for (const lock of this.locks) lock.noteSave(savedAt);
  }

  release(): void {
    this.dropDisk();
    for (const lock of this.locks.splice(0)) lock.release();
  }

  /** Undefined if the file must be replaced whole. */
  private patchesTo(live: PagedBytes): Patch[] | undefined {
    const pages = this.saved && changedPages(live.freeze(), this.saved);
    if (!this.disk || !pages || pages.length > MAX_PATCHED_PAGES) return undefined;
    const { descriptor, size } = this.disk.file;
    const patches = patchesFor(descriptor, live, pages);
    if (patches.length === 0) return patches;
    // Neither a backup by hard link nor a test that is reading the file may see it change.
    const isShared =
      fs.fstatSync(descriptor).nlink > 1 ||
      (staysOnDisk(size) && tryKernelLock(descriptor, 'exclusive') === 'busy');
    return isShared ? undefined : patches;
  }

  /** Fills the holes under the patches, so that a full disk is met before the commit. */
  private reserveRoom(patches: readonly Patch[]): void {
    this.writeInPlace(patches.map((patch) => ({ ...patch, after: patch.before })));
  }

  private patch(patches: readonly Patch[], contents: FrozenPages): void {
    if (this.disk!.isSource) this.disk!.file.pin(patches);
    this.writeInPlace(patches);
    this.saved = contents;
  }

  private writeInPlace(patches: readonly Patch[]): void {
    const disk = this.disk!;
    try {
      writePatches(disk.file.descriptor, patches);
    } finally {
      disk.stamp = stampOf(disk.file.descriptor);
    }
  }

  private adoptDraft(contents: FrozenPages): void {
    const draft = draftOf(this.target);
    const file = new OpenedFile(this.path, fs.openSync(draft, 'r+'));
    // Windows cannot replace a file that is open.
    if (!this.disk?.isSource) this.disk?.file.close();
    try {
      putDraftInPlace(this.target);
    } finally {
      if (fs.existsSync(draft)) file.close();
      else [this.disk, this.saved] = [{ file, stamp: stampOf(file.descriptor) }, contents];
    }
  }

  private dropDisk(): void {
    if (!this.disk?.isSource) this.disk?.file.close();
    this.disk = undefined;
  }

  private moveAside(): void {
    for (let number = 1; ; number++) {
      const target = besideOf(this.firstTarget, number);
      const lock = fs.lstatSync(target, { throwIfNoEntry: false }) ? undefined : FileLock.tryOnce(target);
      if (!(lock instanceof FileLock)) continue;
      this.locks.push(lock);
      this.path = this.target = target;
      return;
    }
  }
}
