import { open, type FileHandle } from 'node:fs/promises';
import { InputError } from '../common/errors';
import { causeOf, codeOf } from './system-error';

const MB = 1024 * 1024;
export const MAX_FILE_BYTES = 64 * MB;
/** A snapshot states its length in 32 bits. */
const MAX_SNAPSHOT_BYTES = 4096 * MB;
const SNAPSHOT_MAGIC = Buffer.from('R3KSTATE');
const FIRST_READ_BYTES = 256 * 1024;

/** How large a file may be that starts so. */
type Limit = (head: Uint8Array) => number;

async function readBounded(file: FileHandle, limitOf: Limit): Promise<Uint8Array> {
  // A pipe or a device states no size, and may never end.
  const { size } = await file.stat();
  let bytes = new Uint8Array(FIRST_READ_BYTES);
  let total = 0;
  for (;;) {
    const room = bytes.subarray(total, total + MAX_FILE_BYTES);
    const { bytesRead } = await file.read(room, 0, room.length, null);
    if (bytesRead === 0) break;
    total += bytesRead;
    if (total < bytes.length) continue;
    const limit = limitOf(bytes);
    const more = Math.min(size >= total ? size + 1 : 2 * total, limit + 1, MAX_SNAPSHOT_BYTES);
    if (size > limit || more <= total) throw new Error(`the file is larger than ${limit / MB} MB`);
    const larger = new Uint8Array(more);
    larger.set(bytes);
    bytes = larger;
  }
  if (total === 0) throw new Error('the file is empty');
  return total > MAX_FILE_BYTES ? bytes.subarray(0, total) : bytes.slice(0, total);
}

async function readNamed(path: string, limitOf: Limit): Promise<Uint8Array> {
  let file: FileHandle | undefined;
  try {
    file = await open(path, 'r');
    return await readBounded(file, limitOf);
  } catch (error) {
    const cause = codeOf(error) === 'EISDIR' ? 'it is a directory' : causeOf(error);
    throw new InputError(`cannot read ${path}: ${cause}`);
  } finally {
    await file?.close();
  }
}

/** Reads a file that the user named. Every failure is an InputError that names the file and the cause. */
export const readUserFile = (path: string): Promise<Uint8Array> => readNamed(path, () => MAX_FILE_BYTES);

/** The same, for a snapshot. It may be as large as its format allows, since it may hold a card. */
export const readSnapshotFile = (path: string): Promise<Uint8Array> =>
  readNamed(path, (head) =>
    SNAPSHOT_MAGIC.equals(head.subarray(0, SNAPSHOT_MAGIC.length)) ? MAX_SNAPSHOT_BYTES : MAX_FILE_BYTES,
  );
