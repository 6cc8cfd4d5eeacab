// What tells a file from one that has taken its place, and from itself after a write.
import * as fs from 'node:fs';

export interface Stamp {
  /** A device's number is left out, since containers differ in it. */
  readonly inode: string;
  /** It tells a new file that was given an old inode. Some systems give 0 for it, or the time of the last change. */
  readonly born: string;
  readonly size: number;
  readonly modifiedMs: number;
}

/** Node sets a file's time only to the microsecond. */
const TIME_SLACK_MS = 0.01;

const stampFrom = ({ ino, birthtimeNs, size, mtimeNs }: fs.BigIntStats): Stamp => ({
  inode: `${ino}`,
  born: `${birthtimeNs}`,
  size: Number(size),
  modifiedMs: Number(mtimeNs / 1000n) / 1000,
});

export const stampOf = (descriptor: number): Stamp => stampFrom(fs.fstatSync(descriptor, { bigint: true }));

export function stampAt(path: string): Stamp | undefined {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && stampFrom(stats);
}

export const isUnwritten = (now: Stamp, before: Stamp): boolean =>
  now.size === before.size && Math.abs(now.modifiedMs - before.modifiedMs) < TIME_SLACK_MS;
