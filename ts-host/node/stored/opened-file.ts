// A stored file's bytes as they were when it was opened, whatever is saved into it later.
import * as fs from 'node:fs';
import { PAGE_BYTES, type PageSource } from '../../chip/paged-bytes';
import { tryKernelLock } from '../kernel-lock';
import { dataRangesOf, type Range } from './data-ranges';
import { readAt, readInto } from '../file-io';
import type { Patch } from './journal';
import { isUnwritten, type Stamp, stampOf } from './stamp';

export interface SavedFile extends PageSource {
  readonly size: number;
}

export const SMALL_FILE_BYTES = 2 << 20;
const ZERO_PAGE = new Uint8Array(PAGE_BYTES);

/** A machine, and its past in a debugger, may need a file for as long as they live. */
const descriptors = new FinalizationRegistry<number>((descriptor) => fs.closeSync(descriptor));

/** Whether an image is read only as the firmware asks. Windows cannot replace a file that is open. */
export const staysOnDisk = (size: number): boolean => size > SMALL_FILE_BYTES && process.platform !== 'win32';

export class OpenedFile implements SavedFile {
  readonly size: number;
  /** The pages in which the file on the disk differs. */
  private readonly pinned = new Map<number, Uint8Array>();
  /** What the file must still be, where no lock keeps a run from writing to it. */
  private unguarded: Stamp | undefined;
  private isOpen = true;

  /** It takes over the descriptor. */
  constructor(
    private readonly path: string,
    readonly descriptor: number,
  ) {
    this.size = stampOf(descriptor).size;
    descriptors.register(this, descriptor, this);
  }

  /** Has a run that saves replace the file, and not write into it. False if one is writing into it now. */
  guard(): boolean {
    const lock = staysOnDisk(this.size) ? tryKernelLock(this.descriptor, 'shared') : 'unsupported';
    if (lock === 'unsupported') this.unguarded = stampOf(this.descriptor);
    return lock !== 'busy';
  }

  /** Call it before those bytes are written over. Each patch lies within a page. */
  pin(patches: readonly Patch[]): void {
    for (const { at } of patches) {
      const index = Math.floor(at / PAGE_BYTES);
      if (this.pinned.has(index)) continue;
      const page = readAt(this.descriptor, index * PAGE_BYTES, PAGE_BYTES);
      this.pinned.set(index, Buffer.compare(page, ZERO_PAGE) === 0 ? ZERO_PAGE : page);
    }
  }

  /** Makes it read as if they had been written. */
  overlay(patches: readonly Patch[]): void {
    for (const { at, after } of patches) {
      const index = Math.floor(at / PAGE_BYTES);
      const page = readAt(this.descriptor, index * PAGE_BYTES, PAGE_BYTES);
      page.set(after, at % PAGE_BYTES);
      this.pinned.set(index, page);
    }
  }

  read(at: number, into: Uint8Array): void {
    const isWhole = readInto(this.descriptor, at, into) === into.length;
    if (!isWhole || (this.unguarded && !isUnwritten(stampOf(this.descriptor), this.unguarded)))
      throw new Error(
        `cannot read ${this.path}: it has been ${isWhole ? 'changed' : 'cut short'} since the run began`,
      );
    for (let done = 0; done < into.length; done += PAGE_BYTES) {
      const page = this.pinned.get((at + done) / PAGE_BYTES);
      if (page) into.set(page.subarray(0, into.length - done), done);
    }
  }

  dataRanges(): Range[] {
    const pinned = Array.from(this.pinned.keys(), (index): Range => [
      index * PAGE_BYTES,
      (index + 1) * PAGE_BYTES,
    ]);
    return [...dataRangesOf(this.descriptor), ...pinned];
  }

  /** Only if no machine has it as a source. */
  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    descriptors.unregister(this);
    fs.closeSync(this.descriptor);
  }
}
