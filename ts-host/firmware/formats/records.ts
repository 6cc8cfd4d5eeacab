import { createBytePool } from '../../common/byte-pool';
import { hex } from '../../common/hex';
import { firmwareError, type FirmwareChunk } from './image';
import { contentLines } from './text';

/** What is wrong with one record. `readRecords` adds the file and the line. */
export class RecordError extends Error {}

/** One file's worth of a line-by-line format. */
export interface RecordReader {
  /** Takes the next record, and returns the data in it. */
  read(record: string): FirmwareChunk[];
  /** The end record has been read. */
  readonly ended: boolean;
  /** Why the file may not stop here, if it may not. */
  missing(): string | undefined;
}

/** Quotes a piece of a user's file, with nothing in it that a terminal would act on. */
export function excerpt(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"${text.slice(0, 24).replace(/[^ -~]/g, escape)}${text.length > 24 ? '...' : ''}"`;
}

const NO_DIGIT = 0xff;
const DIGITS = Uint8Array.from({ length: 0x80 }, (_, code) => {
  const digit = parseInt(String.fromCharCode(code), 16);
  return Number.isNaN(digit) ? NO_DIGIT : digit;
});

/** Returns the function that decodes one file's records. */
export function recordDecoder(
  overhead: number,
  checksumOf: (sum: number) => number,
): (digits: string) => Uint8Array {
  const allocate = createBytePool();
  return (digits) => recordBytes(digits, allocate(digits.length >> 1), overhead, checksumOf);
}

/** Decodes a record whose first byte is a count, `overhead` less than the record's length. The last is its checksum. */
function recordBytes(
  digits: string,
  bytes: Uint8Array,
  overhead: number,
  checksumOf: (sum: number) => number,
): Uint8Array {
  let sum = 0;
  for (let index = 0, value = 0; index < digits.length; index++) {
    const digit = DIGITS[digits.charCodeAt(index)] ?? NO_DIGIT;
    if (digit === NO_DIGIT) throw new RecordError(`${excerpt(digits[index])} is not a hexadecimal digit`);
    value = ((value << 4) | digit) & 0xff;
    if (index & 1) sum += bytes[index >> 1] = value;
  }
  const length = (bytes.length > 0 ? bytes[0] : parseInt(digits, 16) || 0) + overhead;
  if (digits.length !== length * 2) {
    const problem = digits.length < length * 2 ? 'cut off' : 'too long';
    throw new RecordError(
      `the record is ${problem}: it has ${digits.length} digits, and should have ${length * 2}`,
    );
  }
  const stated = bytes[length - 1];
  const computed = checksumOf(sum - stated) & 0xff;
  if (stated !== computed) {
    throw new RecordError(`bad checksum: the record says ${hex(stated)}, its bytes give ${hex(computed)}`);
  }
  return bytes;
}

export function bigEndian(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

export function readRecords(text: string, reader: RecordReader, name?: string): FirmwareChunk[] {
  const chunks: FirmwareChunk[] = [];
  let line: number | undefined;
  try {
    for (const { number, text: record } of contentLines(text)) {
      line = number;
      if (reader.ended)
        throw new RecordError(`${excerpt(record)} follows the end record; were two files joined?`);
      for (const { address, bytes } of reader.read(record))
        if (bytes.length > 0) chunks.push({ address, bytes, line });
    }
  } catch (error) {
    throw error instanceof RecordError ? firmwareError(name, line, error.message) : error;
  }
  if (line === undefined) throw firmwareError(name, line, 'the file holds no records');
  const missing = reader.missing();
  if (missing) throw firmwareError(name, line, `the file is cut off: ${missing}`);
  if (chunks.length === 0) throw firmwareError(name, undefined, 'the file holds no data records');
  return chunks;
}
