import { InputError } from '../../common/errors';
import { bytes, bytesOf } from '../fields';
import type { Field } from '../../common/fields';

const ROW = 64;

/** The rows that have been written, by number. The rest are as they began. */
export type WrittenRows = Record<number, number[]>;

export function requireRoom(contents: string, size: number, name = 'contents'): number[] {
  const given = bytesOf(contents);
  if (given.length > size)
    throw new InputError(`${name} has ${given.length} bytes, but the part holds ${size}`);
  return given;
}

/** For the control that writes a memory of that size. */
export function contentsOf(size: number): Field<string> {
  const field = bytes('Written from the first address on.');
  return {
    ...field,
    check(value, name) {
      const contents = field.check(value, name);
      requireRoom(contents, size, name);
      return contents;
    },
  };
}

/** A small memory of which a snapshot holds only what has changed. */
export class ByteMemory {
  rows: WrittenRows = {};
  private readonly initial: Uint8Array;

  constructor(
    readonly size: number,
    blank: number,
    contents: ArrayLike<number>,
  ) {
    this.initial = new Uint8Array(Math.max(size, ROW)).fill(blank);
    this.initial.set(contents);
  }

  read(address: number): number {
    return this.rows[Math.floor(address / ROW)]?.[address % ROW] ?? this.initial[address];
  }

  write(address: number, byte: number): void {
    const start = address - (address % ROW);
    (this.rows[start / ROW] ??= [...this.initial.subarray(start, start + ROW)])[address % ROW] = byte;
  }

  get bytes(): Uint8Array {
    return Uint8Array.from({ length: this.size }, (_, address) => this.read(address));
  }
}
