// A storage part's contents and the raw image that keeps them.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import {
  changedPages,
  type FrozenPages,
  PAGE_BYTES,
  type PagedBytes,
  type PageSource,
} from '../chip/paged-bytes';
import { InputError } from '../common/errors';
import { requireImageSize } from '../machine/storage';
import { causeOf } from './system-error';

/** A larger image stays on the disk, and is read as the firmware asks. Windows cannot replace a file that is open. */
const MAX_LOADED_BYTES = process.platform === 'win32' ? Infinity : 2 << 20;
const FILL_BYTES = 1 << 20;

/** A machine, and its past in a debugger, may need an image for as long as they live. */
const openImages = new FinalizationRegistry<number>((descriptor) => fs.closeSync(descriptor));

function sourceOf(path: string, descriptor: number): PageSource {
  return (at, into) => {
    for (let done = 0; done < into.length;) {
      const count = fs.readSync(descriptor, into, done, into.length - done, at + done);
      if (count === 0) throw new Error(`cannot read ${path}: it has been cut short since the run began`);
      done += count;
    }
  };
}

/** Leaves the contents as they are, and returns what they are to be. */
export function readImage(path: string, name: string, contents: PagedBytes): FrozenPages {
  let descriptor: number;
  try {
    if (!fs.statSync(path).isFile()) throw new Error('it is not a regular file');
    descriptor = fs.openSync(path, 'r');
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${causeOf(error)}`);
  }
  const { size } = fs.fstatSync(descriptor);
  const source = sourceOf(path, descriptor);
  const staysOpen = size > MAX_LOADED_BYTES && !contents.lengthProblem(size);
  try {
    requireImageSize(name, contents, path, size);
    const onDisk = contents.blankCopy(size, source);
    if (staysOpen) return onDisk.freeze();
    const loaded = contents.blankCopy(size);
    for (const [index, page] of onDisk.usedPages())
      loaded.write(index * PAGE_BYTES, page.subarray(0, size - index * PAGE_BYTES));
    return loaded.freeze();
  } finally {
    if (staysOpen) openImages.register(source, descriptor);
    else fs.closeSync(descriptor);
  }
}

function writeAt(descriptor: number, at: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;)
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, at + done);
}

/** Node cannot find a file's holes, and would read through all of an empty card. GNU's cp can. */
function copySparsely(from: string, to: string): boolean {
  return (
    spawnSync('cp', ['--sparse=always', '--reflink=auto', '--', from, to], { stdio: 'ignore' }).status === 0
  );
}

/** Fills the draft of a new image. `old` is the file that it replaces, and what that holds. Zeros become holes. */
export function writeImage(
  contents: PagedBytes,
  draft: { descriptor: number; path: string },
  old?: { path: string; holds: FrozenPages },
): void {
  const { length, blank } = contents;
  const { descriptor } = draft;
  const changed = old?.holds.source ? changedPages(contents.freeze(), old.holds) : null;
  if (changed && copySparsely(old!.path, draft.path)) {
    for (const at of changed.map((index) => index * PAGE_BYTES))
      writeAt(descriptor, at, contents.read(at, Math.min(PAGE_BYTES, length - at)));
    return;
  }
  fs.ftruncateSync(descriptor, 0);
  fs.ftruncateSync(descriptor, length);
  if (blank !== 0) {
    for (let at = 0; at < length; at += FILL_BYTES)
      writeAt(descriptor, at, contents.read(at, Math.min(FILL_BYTES, length - at)));
    return;
  }
  for (const [index, page] of contents.usedPages())
    writeAt(descriptor, index * PAGE_BYTES, page.subarray(0, length - index * PAGE_BYTES));
}
