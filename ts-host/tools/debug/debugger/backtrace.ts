import {
  type Address,
  addressOf,
  ExitFinder,
  frameLayout,
  type FrameRegisters,
  offsetAddress,
  peek,
} from '../symbols';
import { above, type Target } from './target';
import type { Frame } from './types';

export interface RawFrame extends FrameRegisters {
  readonly via: Frame['via'];
}

const CALL = 0xcd;
const LCALL = 0xcf;
/** Not RST 38, which is what blank memory holds. */
const RESTARTS = [0xd7, 0xdf, 0xe7, 0xef];
const SYSCALL = [0xed, 0x75];
const IPRES = [0xed, 0x5d];
const SEARCHED_BYTES = 128;

/** An address within the instruction that the frame is at. A call may be its function's last. */
export function addressWithin({ pc, xpc, via }: RawFrame): Address {
  return offsetAddress(addressOf(pc, xpc), via === 'innermost' || via === 'interrupt' ? 0 : -1);
}

/** Finds the callers of a machine that stands still. */
export class Unwinder {
  private readonly finder: ExitFinder;

  constructor(private readonly target: Target) {
    this.finder = new ExitFinder(target.system);
  }

  /** The innermost first, up to `main`. */
  frames(limit: number): RawFrame[] {
    const { pc, xpc, sp, ix } = this.target.system.cpu.registers;
    const frames: RawFrame[] = [{ pc, xpc, sp, ix, via: 'innermost' }];
    while (frames.length < limit) {
      const frame = frames.at(-1)!;
      if (this.target.symbols.functionAt(addressWithin(frame))?.name === 'main') break;
      const caller = this.callerOf(frame);
      if (!caller) break;
      frames.push(caller);
    }
    return frames;
  }

  callerOf(frame: RawFrame): RawFrame | undefined {
    return this.byExit(frame) ?? this.byEntry(frame) ?? this.bySearch(frame);
  }

  private byExit(frame: RawFrame): RawFrame | undefined {
    const { sp } = frame;
    for (const exit of this.finder.exits({ logical: frame.pc, xpc: frame.xpc }, above(frame.ix, sp))) {
      if (exit.returnAddressAt < 0 || exit.spAfter < 0) continue;
      const caller = {
        pc: this.word(sp + exit.returnAddressAt),
        xpc: exit.xpcAt === undefined ? frame.xpc : this.word(sp + exit.xpcAt) & 0xff,
        sp: (sp + exit.spAfter) & 0xffff,
        ix: exit.ix?.kind === 'stored' ? this.word(sp + exit.ix.n) : frame.ix,
      };
      if (this.follows(caller, exit.far ? 'far-call' : 'call'))
        return { ...caller, via: exit.far ? 'far-call' : 'call' };
      if (this.followsTrap(caller)) return { ...caller, via: 'call' };
      if (exit.restoresPriority || this.precededBy(frame, IPRES)) return { ...caller, via: 'interrupt' };
    }
    return undefined;
  }

  /** For a function that never returns, or only through a jump table. */
  private byEntry(frame: RawFrame): RawFrame | undefined {
    const layout = frameLayout(this.target.machine, this.target.symbols, frame);
    if (!layout || above(layout.entrySp, frame.sp) < 0) return undefined;
    const pushedIx = layout.usesIx && above(layout.entrySp, frame.sp) >= 2;
    return this.callerAt(
      { ...frame, ix: pushedIx ? this.word(layout.entrySp - 2) : frame.ix },
      layout.entrySp,
    );
  }

  private bySearch(frame: RawFrame): RawFrame | undefined {
    for (let offset = 0; offset < SEARCHED_BYTES && frame.sp + offset < 0xffff; offset++) {
      const caller = this.callerAt(frame, frame.sp + offset);
      if (caller) return { ...caller, via: 'guess' };
    }
    return undefined;
  }

  private callerAt({ xpc, ix }: RawFrame, slot: number): RawFrame | undefined {
    const pc = this.word(slot);
    const near: RawFrame = { pc, xpc, ix, sp: (slot + 2) & 0xffff, via: 'call' };
    const far: RawFrame = {
      pc,
      xpc: this.word(slot + 2) & 0xff,
      ix,
      sp: (slot + 3) & 0xffff,
      via: 'far-call',
    };
    return [near, far].find((caller) => this.follows(caller, caller.via));
  }

  private follows(caller: FrameRegisters, call: Frame['via']): boolean {
    const [opcode, length] = call === 'far-call' ? [LCALL, 4] : [CALL, 3];
    // No call wraps round from the top of memory, and cleared memory is full of zeros.
    return caller.pc >= length && this.codeByte(caller, -length) === opcode;
  }

  private followsTrap(caller: FrameRegisters): boolean {
    return RESTARTS.includes(this.codeByte(caller, -1)) || this.precededBy(caller, SYSCALL);
  }

  private precededBy(frame: FrameRegisters, bytes: readonly number[]): boolean {
    return bytes.every((byte, at) => this.codeByte(frame, at - bytes.length) === byte);
  }

  private codeByte({ pc, xpc }: FrameRegisters, offset: number): number {
    return peek(this.target.system, offsetAddress(addressOf(pc, xpc), offset), 'code');
  }

  private word(logical: number): number {
    const { memory } = this.target.system;
    return memory.peek(logical & 0xffff, 'data') | (memory.peek((logical + 1) & 0xffff, 'data') << 8);
  }
}

/** The innermost frame first. */
export function backtraceOf(target: Target, limit: number): Frame[] {
  return new Unwinder(target).frames(limit).map((frame) => ({
    place: target.placeOf(addressOf(frame.pc, frame.xpc), addressWithin(frame)),
    sp: frame.sp,
    via: frame.via,
  }));
}
