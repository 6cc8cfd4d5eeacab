import type { Unit } from '../../chip/unit';
import { PagedBytes } from '../../chip/paged-bytes';
import { pooledBytes } from '../../common/byte-pool';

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
    return this.contents.get(this.placeOf(0)) | (this.contents.get(this.placeOf(1)) << 8);
  }

  /** False if there is no room. */
  push(frame: Uint8Array): boolean {
    const { state, contents } = this;
    if (state.bytes + LENGTH_BYTES + frame.length > contents.length) return false;
    contents.set(this.placeOf(state.bytes++), frame.length & 0xff);
    contents.set(this.placeOf(state.bytes++), frame.length >> 8);
    const at = this.placeOf(state.bytes);
    const beforeEnd = Math.min(frame.length, contents.length - at);
    contents.overwrite(at, frame, 0, beforeEnd);
    if (beforeEnd < frame.length) contents.overwrite(0, frame, beforeEnd);
    state.bytes += frame.length;
    state.frames++;
    return true;
  }

  /** It blanks what it takes, so that an empty queue takes no room in a snapshot. */
  shift(): Uint8Array {
    const { state, contents } = this;
    const frame = pooledBytes(this.firstLength);
    for (let offset = 0; offset < LENGTH_BYTES; offset++) contents.set(this.placeOf(offset), 0);
    const at = this.placeOf(LENGTH_BYTES);
    const beforeEnd = Math.min(frame.length, contents.length - at);
    contents.take(at, frame, 0, beforeEnd);
    if (beforeEnd < frame.length) contents.take(0, frame, beforeEnd, frame.length);
    state.start = this.placeOf(LENGTH_BYTES + frame.length);
    state.bytes -= LENGTH_BYTES + frame.length;
    if (--state.frames <= 0) state.start = state.bytes = state.frames = 0;
    return frame;
  }

  clear(): void {
    this.state = { start: 0, bytes: 0, frames: 0 };
    this.contents.erase();
  }

  /** Frames on the wire outlast a reset of the board. */
  reset(): void {}

  private placeOf(offset: number): number {
    return (this.state.start + offset) % this.contents.length;
  }
}
