// What a save leaves if it is stopped. It counts once any of its journals has been renamed as committed.
import * as fs from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { readAt, syncFolder, withFile, writeAt } from '../file-io';
import {
  commitJournal,
  draftOf,
  headDigestOf,
  type Journal,
  type Patch,
  readJournal,
  removeJournal,
} from './journal';
import { isUnwritten, stampOf } from './stamp';

/** `stale` is a save that counts, for a file that someone has since replaced or changed. */
export type Remainder = 'nothing' | 'stale' | 'draft' | readonly Patch[];

/** The journals of the same save: beside the files that the command names, and where the save had its own. */
function siblingsOf(target: string, journal: Journal, named: readonly string[]): [string, Journal][] {
  const { origin, save, isCopy } = journal;
  const movedAlong = save.targets.map((each) => resolve(dirname(target), relative(dirname(origin), each)));
  return [...new Set([target, ...named, ...movedAlong, ...(isCopy ? [] : save.targets)])].flatMap((each) => {
    try {
      const sibling = readJournal(each);
      return sibling?.save.id === save.id ? [[each, sibling] as [string, Journal]] : [];
    } catch {
      // It is refused when its own file is opened.
      return [];
    }
  });
}

function isCommitted(target: string, journal: Journal, named: readonly string[]): boolean {
  if (journal.isCommitted) return true;
  if (siblingsOf(target, journal, named).some(([, sibling]) => sibling.isCommitted)) return true;
  // A sibling that was finished meanwhile has renamed this one first.
  return readJournal(target)?.isCommitted ?? false;
}

function compare(descriptor: number, { base, patches, isCopy }: Journal): Remainder {
  const now = stampOf(descriptor);
  if (now.size !== base?.size) return 'stale';
  let [hasOld, hasNew] = [false, false];
  for (const { at, before, after } of patches ?? []) {
    const found = readAt(descriptor, at, after.length);
    if (found.some((byte, index) => byte !== before[index] && byte !== after[index])) return 'stale';
    hasOld ||= Buffer.compare(found, after) !== 0;
    hasNew ||= Buffer.compare(found, before) !== 0;
  }
  if (patches && !hasOld) return 'nothing';
  // Once the save has begun to write, the file's time may be its doing.
  const isSameFile = isCopy || (now.inode === base.inode && (hasNew || isUnwritten(now, base)));
  return isSameFile && headDigestOf(descriptor, patches) === base.headDigest ? (patches ?? 'draft') : 'stale';
}

function remainderOfCommitted(target: string, journal: Journal): Remainder {
  if (!journal.patches && !fs.existsSync(draftOf(target))) return 'nothing';
  if (!fs.existsSync(target)) return journal.base ? 'stale' : 'draft';
  return withFile(target, 'r', (descriptor) => compare(descriptor, journal));
}

/** What the file lacks of the last save that counts. It writes nothing. */
export function remainderOf(target: string, named: readonly string[]): Remainder {
  const journal = readJournal(target);
  return journal && isCommitted(target, journal, named) ? remainderOfCommitted(target, journal) : 'nothing';
}

export function writePatches(descriptor: number, patches: readonly Patch[]): void {
  const { atimeMs, mtimeMs } = fs.fstatSync(descriptor);
  try {
    for (const { at, after } of patches) writeAt(descriptor, at, after);
  } catch (error) {
    // A write that fails still sets the time, which would then pass for someone else's change.
    fs.futimesSync(descriptor, atimeMs / 1000, mtimeMs / 1000);
    throw error;
  }
  fs.fsyncSync(descriptor);
}

export function putDraftInPlace(target: string): void {
  fs.renameSync(draftOf(target), target);
  syncFolder(dirname(target));
}

/** Finishes or drops what a stopped save left beside a file, whose lock the caller has. */
export function recover(target: string, named: readonly string[]): { savedAt?: number; isStale?: boolean } {
  const journal = readJournal(target);
  if (!journal || !isCommitted(target, journal, named)) {
    removeJournal(target);
    return {};
  }
  // This journal may be the others' only proof, and they may not be opened until a later run.
  for (const [path, sibling] of siblingsOf(target, journal, named)) {
    if (sibling.isCommitted) continue;
    commitJournal(path);
    syncFolder(dirname(path));
  }
  const remainder = remainderOfCommitted(target, journal);
  if (remainder === 'draft') putDraftInPlace(target);
  else if (typeof remainder !== 'string')
    withFile(target, 'r+', (descriptor) => writePatches(descriptor, remainder));
  removeJournal(target);
  return { savedAt: journal.save.savedAt, isStale: remainder === 'stale' };
}
