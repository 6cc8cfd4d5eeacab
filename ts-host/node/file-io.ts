// Whole reads and writes at an offset, which the system may do in pieces.
import * as fs from 'node:fs';

/** One call takes less than 2 GB. */
const MAX_CALL_BYTES = 1 << 30;

/** Returns how much the file had. */
export function readInto(descriptor: number, at: number, into: Uint8Array): number {
  let done = 0;
  while (done < into.length) {
    const piece = into.subarray(done, done + MAX_CALL_BYTES);
    const count = fs.readSync(descriptor, piece, 0, piece.length, at + done);
    if (count === 0) break;
    done += count;
  }
  return done;
}

/** Shorter at the file's end. */
export function readAt(descriptor: number, at: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  return bytes.subarray(0, readInto(descriptor, at, bytes));
}

export function writeAt(descriptor: number, at: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    const piece = bytes.subarray(done, done + MAX_CALL_BYTES);
    done += fs.writeSync(descriptor, piece, 0, piece.length, at + done);
  }
}

export function withFile<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Makes a file that only those can read who can read `model`, and returns once it is on the disk. */
export function createLike(model: string, path: string, fill: (descriptor: number) => void): void {
  withFile(path, 'wx', (descriptor) => {
    const old = fs.statSync(model, { throwIfNoEntry: false });
    if (old) fs.fchmodSync(descriptor, old.mode);
    fill(descriptor);
    fs.fsyncSync(descriptor);
  });
}

/** Returns once the folder's names are on the disk. */
export function syncFolder(folder: string): void {
  try {
    withFile(folder, 'r', fs.fsyncSync);
  } catch (error) {
    // Windows and some file systems cannot do it, and say so in many ways.
    if (['EIO', 'ENOSPC'].includes((error as NodeJS.ErrnoException).code!)) throw error;
  }
}
