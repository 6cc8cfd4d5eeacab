import type { Unit } from '../../chip/unit';
import { PagedBytes } from '../../chip/paged-bytes';

const LENGTH_BYTES = 2;

/** Frames that wait for the wire, in a ring of a fixed size. Each lies behind its length. */
export class FrameQueue implements Unit {
  state = { start: 0, bytes: 0, frames: 0 };
  readonly contents: PagedBytes;
  readonly volatile = true;

  constructor(capacity: number) {
    this.contents = new PagedBytes(capacity);
  }

  get length(): number {
    return this.state.frames;
  }

  /** The bytes of the first frame. */
  get firstLength(): number {
    const [low, high] = this.copy(0, LENGTH_BYTES);
    return low | (high << 8);
  }

  /** False if there is no room. */
  push(frame: Uint8Array): boolean {
    if (this.state.bytes + LENGTH_BYTES + frame.length > this.contents.length) return false;
    this.append(Uint8Array.of(frame.length, frame.length >> 8));
    this.append(frame);
    this.state.frames++;
    return true;
  }

  shift(): Uint8Array {
    const { state, contents } = this;
    const frame = this.copy(LENGTH_BYTES, this.firstLength);
    state.start = (state.start + LENGTH_BYTES + frame.length) % contents.length;
    state.bytes -= LENGTH_BYTES + frame.length;
    if (--state.frames <= 0) this.clear();
    return frame;
  }

  /** An empty queue takes no room in a snapshot. */
  clear(): void {
    this.state = { start: 0, bytes: 0, frames: 0 };
    this.contents.erase();
  }

  /** Frames on the wire outlast a reset of the board. */
  reset(): void {}

  private append(bytes: Uint8Array): void {
    const { state, contents } = this;
    const at = (state.start + state.bytes) % contents.length;
    contents.write(at, bytes.subarray(0, contents.length - at));
    contents.write(0, bytes.subarray(contents.length - at));
    state.bytes += bytes.length;
  }

  private copy(offset: number, length: number): Uint8Array {
    const { contents } = this;
    const at = (this.state.start + offset) % contents.length;
    const beforeEnd = contents.length - at;
    if (length <= beforeEnd) return contents.read(at, length);
    const bytes = new Uint8Array(length);
    bytes.set(contents.read(at, beforeEnd));
    bytes.set(contents.read(0, length - beforeEnd), beforeEnd);
    return bytes;
  }
}
