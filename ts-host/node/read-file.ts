import { open, type FileHandle } from 'node:fs/promises';
import { InputError } from '../common/errors';
import { causeOf, codeOf } from './system-error';

const MAX_MEGABYTES = 64;
const MAX_BYTES = MAX_MEGABYTES * 1024 * 1024;
const READ_SIZE = 256 * 1024;

async function readBounded(file: FileHandle): Promise<Uint8Array> {
  const tooLarge = `the file is larger than ${MAX_MEGABYTES} MB`;
  if ((await file.stat()).size > MAX_BYTES) throw new Error(tooLarge);
  // A pipe or a device states no size, and may never end.
  const buffer = Buffer.allocUnsafe(READ_SIZE);
  const pieces: Buffer[] = [];
  let total = 0;
  for (;;) {
    const { bytesRead } = await file.read(buffer, 0, READ_SIZE, null);
    if (bytesRead === 0) break;
    total += bytesRead;
    if (total > MAX_BYTES) throw new Error(tooLarge);
    pieces.push(Buffer.from(buffer.subarray(0, bytesRead)));
  }
  if (total === 0) throw new Error('the file is empty');
  return new Uint8Array(Buffer.concat(pieces, total));
}

/** Reads a file that the user named. Every failure is an InputError that names the file and the cause. */
export async function readUserFile(path: string): Promise<Uint8Array> {
  let file: FileHandle | undefined;
  try {
    file = await open(path, 'r');
    return await readBounded(file);
  } catch (error) {
    const cause = codeOf(error) === 'EISDIR' ? 'it is a directory' : causeOf(error);
    throw new InputError(`cannot read ${path}: ${cause}`);
  } finally {
    await file?.close();
  }
}
