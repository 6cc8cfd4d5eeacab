// Buffers hold words: a byte, with these marks above it on the way out and status bits on the way in.

/** Written to SxAR: a low ninth bit, or the last byte of a frame that gets a CRC. */
export const ADDRESS = 0x100;
/** Written to SxLR: a high ninth bit, or the last byte of a frame that gets no CRC. */
export const LONG_STOP = 0x200;
/** From the host only: an abort follows the byte. */
export const THEN_ABORT = 0x400;
/** From the host only: sent whether or not the receiver has room. */
export const MAY_OVERRUN = 0x800;

export const NONE = -1;

export class Fifo {
  /** The oldest word is first. The last one to leave stays there, as in a register. */
  state = { words: [0, 0, 0, 0], size: 0 };

  constructor(private readonly depth: number) {}

  get size(): number {
    return this.state.size;
  }

  get full(): boolean {
    return this.state.size === this.depth;
  }

  get first(): number {
    return this.state.words[0];
  }

  /** Overwrites the newest word when full. */
  push(word: number): void {
    const { state } = this;
    if (state.size < this.depth) state.size++;
    state.words[state.size - 1] = word;
  }

  shift(): number {
    const { state } = this;
    const word = state.words[0];
    if (state.size > 0) state.size--;
    for (let i = 0; i < state.size; i++) state.words[i] = state.words[i + 1];
    return word;
  }

  clear(): void {
    this.state.size = 0;
  }
}

const LEAST_TO_COMPACT = 4096;

/** What the host has written and the port has not yet received. It is outside the chip, so no reset clears it. */
export class InputQueue {
  state = { words: [] as number[], head: 0 };

  get size(): number {
    return this.state.words.length - this.state.head;
  }

  peek(offset = 0): number {
    return this.state.words[this.state.head + offset];
  }

  append(bytes: Uint8Array, marks: number, lastMarks = 0): void {
    const { words } = this.state;
    for (const byte of bytes) words.push(byte | marks);
    if (bytes.length > 0) words[words.length - 1] |= lastMarks;
  }

  drop(count: number): void {
    const { state } = this;
    state.head += count;
    if (this.size > 0 && (state.head < LEAST_TO_COMPACT || state.head < this.size)) return;
    state.words = state.words.slice(state.head);
    state.head = 0;
  }
}
