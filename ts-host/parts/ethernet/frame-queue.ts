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
    this.forEachPart(state.bytes, frame, (at, part) => contents.overwrite(at, part));
    state.bytes += frame.length;
    state.frames++;
    return true;
  }

  /** It blanks what it takes, so that an empty queue takes no room in a snapshot. */
  shift(): Uint8Array {
    const { state, contents } = this;
    const frame = pooledBytes(this.firstLength);
    for (let offset = 0; offset < LENGTH_BYTES; offset++) contents.set(this.placeOf(offset), 0);
    this.forEachPart(LENGTH_BYTES, frame, (at, part) => {
      contents.readInto(at, part);
      contents.erase(at, part.length);
    });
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

  /** Cuts a frame in two if it lies across the ring's end. */
  private forEachPart(
    offset: number,
    frame: Uint8Array,
    visit: (at: number, part: Uint8Array) => void,
  ): void {
    const at = this.placeOf(offset);
    const beforeEnd = this.contents.length - at;
    if (frame.length <= beforeEnd) return visit(at, frame);
    visit(at, frame.subarray(0, beforeEnd));
    visit(0, frame.subarray(beforeEnd));
  }
}
