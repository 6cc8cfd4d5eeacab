import type { PagedBytes } from '../../chip/paged-bytes';
import type { DataPort } from '../../chip/unit';

/** A controller's pointer into its packet RAM. */
export interface BufferPointer {
  /** Where the next byte goes to or comes from. */
  position(): number;
  /** For how many accesses it will simply count up. */
  run(write: boolean): number;
  advance(count: number): void;
}

/** A data register in front of packet RAM. */
export class BufferPort implements DataPort {
  constructor(
    private readonly contents: PagedBytes,
    private readonly pointer: BufferPointer,
  ) {}

  preview(into: Uint8Array): number {
    const count = Math.min(this.pointer.run(false), into.length);
    this.contents.readInto(this.pointer.position(), into, count);
    return count;
  }

  skip(count: number): void {
    this.pointer.advance(count);
  }

  room(): number {
    return this.pointer.run(true);
  }

  put(bytes: Uint8Array, count: number): void {
    this.contents.overwrite(this.pointer.position(), bytes, 0, count);
    this.pointer.advance(count);
  }
}
