// Writes a snapshot, which may be gigabytes if it holds a card.
import { PAGE_BYTES, type PagedBytes } from '../chip/paged-bytes';
import { type Machine, systemOf } from '../machine/machine';
import { storageOf } from '../machine/storage';
import type { WholeFile } from '../node/output-files';
import { ProgressLine } from './progress-line';

/** A snapshot's length has 32 bits. This leaves 96 MB for the memory chips and the list of pages. */
const MAX_STORAGE_MB = 4000;
const MB = 1 << 20;
const QUIET_SECONDS = 1;

type Show = (doing: string, share: number) => void;

/** A copy that is all in memory. It stops at `room` pages, and is then undefined. */
function gather(
  contents: PagedBytes,
  room: number,
  onProgress: (share: number) => void,
): { copy: PagedBytes; pages: number } | undefined {
  const copy = contents.blankCopy(contents.length);
  let pages = 0;
  for (const [index, page] of contents.usedPages(onProgress)) {
    if (++pages > room) return undefined;
    copy.write(index * PAGE_BYTES, page.subarray(0, contents.length - index * PAGE_BYTES));
  }
  return { copy, pages };
}

/** The images are read here first, where that can be counted and shown. The machine is left as it was. */
function takeSnapshot(machine: Machine, path: string, maxStorageMB: number, show: Show): Uint8Array {
  const storage = storageOf(systemOf(machine));
  const before = storage.map(([, contents]) => contents.freeze());
  let room = (maxStorageMB * MB) / PAGE_BYTES;
  try {
    for (const [name, contents] of storage) {
      const gathered = gather(contents, room, (share) => show(`reading ${name}`, share));
      if (!gathered)
        throw new Error(
          `cannot write ${path}: a snapshot holds at most ${maxStorageMB} MB of storage, and ${name} has more in use`,
        );
      room -= gathered.pages;
      contents.thaw(gathered.copy.freeze());
    }
    return machine.snapshot();
  } finally {
    storage.forEach(([, contents], index) => contents.thaw(before[index]));
  }
}

export function saveSnapshot(
  machine: Machine,
  file: WholeFile,
  path: string,
  maxStorageMB = MAX_STORAGE_MB,
): void {
  const [line, start] = [new ProgressLine(), performance.now()];
  let isShown = false;
  const show: Show = (doing, share) => {
    const seconds = (performance.now() - start) / 1000;
    if (seconds < QUIET_SECONDS) return;
    line.show(`saving ${path}: ${doing}, ${Math.floor(100 * share)}%`, seconds, !isShown);
    isShown = true;
  };
  try {
    file.replace(takeSnapshot(machine, path, maxStorageMB, show), (share) => show('writing', share));
  } finally {
    if (isShown) line.clear();
  }
}
