import type { ChipContext } from '../unit';

/** What a memory chip is plugged into. */
export interface Socket {
  readonly context: ChipContext;
  /** Unique on the board, and fit to name a unit or an alarm. */
  readonly name: string;
  /** The chip's contents, in the core's memory. */
  readonly bytes: Uint8Array;
  /** Must follow any change to `bytes` that the device makes by itself, so that stale code goes. */
  contentsChanged(start: number, end: number): void;
  /** Must follow any change of `plainReads` or `plainWrites`. */
  accessChanged(): void;
}

/** A memory chip. While an access is plain, the core makes it on the socket's bytes without asking. */
export interface MemoryDevice {
  readonly plainReads: boolean;
  readonly plainWrites: boolean;
  /** While true, two reads in a row leave it as it was. Only an alarm ends that. */
  readonly busy?: boolean;
  /** Called only while reads are not plain. */
  read?(offset: number): number;
  /** Called only while writes are not plain. */
  write?(offset: number, value: number): void;
}

/** A chip and its wiring. It answers when both its select and its pair of strobes are used. */
export interface ChipWiring {
  readonly kind: 'flash' | 'ram';
  /** A power of two, from 4 KB to 1 MB. */
  readonly size: number;
  /** /CS0, /CS1 or /CS2. */
  readonly select: number;
  /** /OE0 and /WE0, or /OE1 and /WE1. */
  readonly strobes: number;
  create(socket: Socket): MemoryDevice;
}
