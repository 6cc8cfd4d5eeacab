import type { System } from '../../machine/system';

/** A stretch of physical memory that SP has moved through. `Place` tells of code, and `Frame` of an open call. */
export interface Stack<Place, Frame = never> {
  top: number;
  low: number;
  /** SP when it was at `top`. */
  topSp: number;
  deepestIn: Place | undefined;
  readonly frames: Frame[];
}

/** Code that uses SP as a pointer would otherwise make them without end. */
const MAX_STACKS = 256;

/** Tells the tasks' stacks apart: when SP is loaded or remapped to outside every known stack, a new one begins. */
export class Stacks<Place, Frame extends { readonly slot: number } = never> {
  readonly all: Stack<Place, Frame>[] = [];
  current!: Stack<Place, Frame>;
  /** SP, as a physical address. */
  position = -1;

  constructor(private readonly system: System) {
    this.locate(system.cpu.registers.sp);
  }

  /** Finds the stack that SP is in. */
  locate(sp: number): void {
    // An empty stack's SP may lie in the next segment, so this goes by the byte below it.
    const position = this.system.memory.physicalAddress((sp - 1) & 0xffff, 'data') + 1;
    if (position === this.position) return;
    this.position = position;
    const holds = (stack: Stack<Place, Frame> | undefined): boolean =>
      !!stack && position >= stack.low && position <= stack.top;
    if (holds(this.current)) return;
    const known = this.all.find(holds);
    this.current = known ?? { top: position, low: position, topSp: sp, deepestIn: undefined, frames: [] };
    if (known) return;
    if (this.all.length === MAX_STACKS) {
      const sizes = this.all.map(({ top, low }) => top - low);
      this.all.splice(sizes.indexOf(Math.min(...sizes)), 1);
    }
    this.all.push(this.current);
  }

  /** For a push, a pop or an addition, which stays on one stack. */
  move(from: number, to: number, place: Place | undefined): void {
    this.locate(from);
    this.moveOn(from, to, place);
  }

  /** The same, for a caller that has located `from`. */
  moveOn(from: number, to: number, place: Place | undefined): void {
    const stack = this.current;
    const position = (this.position += ((to - from) << 16) >> 16);
    if (position > stack.top) [stack.top, stack.topSp] = [position, to];
    if (position < stack.low) [stack.low, stack.deepestIn] = [position, place];
  }

  /** Closes the calls whose return address lies below that position. */
  unwind(position = this.position): void {
    const { frames } = this.current;
    while (frames.length > 0 && frames[frames.length - 1].slot < position) frames.pop();
  }
}
