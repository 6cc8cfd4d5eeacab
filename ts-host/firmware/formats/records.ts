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

/** Decodes a record whose first byte is a count, `overhead` less than the record's length. */
export function recordBytes(
  digits: string,
  overhead: number,
  checksumOf: (sum: number) => number,
): Uint8Array {
  const stray = /[^0-9a-f]/i.exec(digits);
  if (stray) throw new RecordError(`${excerpt(stray[0])} is not a hexadecimal digit`);
  const length = (parseInt(digits.slice(0, 2), 16) || 0) + overhead;
  if (digits.length !== length * 2) {
    const problem = digits.length < length * 2 ? 'cut off' : 'too long';
    throw new RecordError(
      `the record is ${problem}: it has ${digits.length} digits, and should have ${length * 2}`,
    );
  }
  const bytes = new Uint8Array(length);
  for (let index = 0; index < length; index++)
    bytes[index] = parseInt(digits.slice(index * 2, index * 2 + 2), 16);
  const body = bytes.subarray(0, -1);
  const [stated, computed] = [
    bytes[length - 1],
    checksumOf(body.reduce((sum, byte) => sum + byte, 0)) & 0xff,
  ];
  if (stated !== computed) {
    throw new RecordError(`bad checksum: the record says ${hex(stated)}, its bytes give ${hex(computed)}`);
  }
  return body;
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
      for (const chunk of reader.read(record)) if (chunk.bytes.length > 0) chunks.push({ ...chunk, line });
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
