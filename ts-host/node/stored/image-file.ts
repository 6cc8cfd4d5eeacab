// A storage part's contents and the raw image that keeps them.
import * as fs from 'node:fs';
import { type FrozenPages, PAGE_BYTES, type PagedBytes } from '../../chip/paged-bytes';
import { readAt, writeAt } from '../file-io';
import type { Patch } from './journal';
import { type SavedFile, staysOnDisk } from './opened-file';

const FILL_BYTES = 1 << 20;

/** Leaves the contents as they are, and returns what they are to be. */
export function readImage(file: SavedFile, contents: PagedBytes): FrozenPages {
  const { size } = file;
  const onDisk = contents.blankCopy(size, file);
  if (staysOnDisk(size)) return onDisk.freeze();
  const loaded = contents.blankCopy(size);
  for (const [index, page] of onDisk.usedPages())
    loaded.write(index * PAGE_BYTES, page.subarray(0, size - index * PAGE_BYTES));
  return loaded.freeze();
}

/** Fills an empty file. Where zeros are blank, they become holes. */
export function writeImage(descriptor: number, contents: PagedBytes): void {
  const { length, blank } = contents;
  fs.ftruncateSync(descriptor, length);
  if (blank !== 0) {
    for (let at = 0; at < length; at += FILL_BYTES)
      writeAt(descriptor, at, contents.read(at, Math.min(FILL_BYTES, length - at)));
    return;
  }
  for (const [index, page] of contents.usedPages())
    writeAt(descriptor, index * PAGE_BYTES, page.subarray(0, length - index * PAGE_BYTES));
}

/** What makes those pages of the image equal to the contents. */
export function patchesFor(descriptor: number, contents: PagedBytes, pages: readonly number[]): Patch[] {
  return pages.flatMap((index) => {
    const start = index * PAGE_BYTES;
    const after = contents.read(start, Math.min(PAGE_BYTES, contents.length - start));
    const before = readAt(descriptor, start, after.length);
    if (Buffer.compare(before, after) === 0) return [];
    const first = after.findIndex((byte, at) => byte !== before[at]);
    return { at: start + first, before: before.subarray(first), after: after.subarray(first) };
  });
}
