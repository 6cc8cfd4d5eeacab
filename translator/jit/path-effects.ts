import * as L from '../../as-core/layout';
import type { Effects, Space, Width } from '../instructions/effects';
import { add, addWord, highByte, joinBytes, lowByte, Node, shr, splitAddress, type Value } from '../values';
import type { EntryChecks } from './entry-checks';
import { type Guard, PageGuard, PhysicalGuard, StackGuard, type StackWindow } from './guards';
import { type Anchor, type Exit, Field, type Statement } from './ir';
import type { Path, StackByte } from './path';
import { rangeOf } from './ranges';
import type { CoreCall } from './wasm/module';

/** A pointer this close to SP is taken to be in the stack window. */
const NEAR_STACK = 2048;
/** A wider guard would fail too often for the sake of accesses that are not made. */
const MAX_GUARD_SPAN = 256;
/** In instructions: holding a value for longer costs more than loading it again. */
const FORWARDING_REACH = 32;

export interface GuardContext {
  readonly window: StackWindow;
  readonly entry: EntryChecks;
  /** What IX is on entry in terms of SP, if the plan says. */
  readonly assumedIx: Value | null;
  /** Every guard that has been made, to be finished at the end. */
  readonly guards: Guard[];
}

interface Access {
  readonly anchor: Anchor & { readonly byteStores?: Set<number> };
  readonly offset: number;
  readonly waits: Node;
}

const signed = (offset: number): number => (offset << 16) >> 16;

/** One instruction's effects on a path. Its guards all come before its accesses, so bailing out leaves no trace. */
export class PathEffects implements Effects {
  readonly guardStatements: Statement[] = [];
  readonly accessStatements: Statement[] = [];
  /** Whether the instruction uses IX as a frame pointer would be used, rather than just saving it. */
  usesFrame = false;
  /** For an I/O instruction: the space that its prefix chose, what to do before its first access, and the slots it sets. */
  ioSpace = 0;
  beforeIo: (() => void) | null = null;
  readonly written: number[] = [];

  constructor(
    private readonly context: GuardContext,
    private readonly path: Path,
    private readonly block: number,
    /** Hands this instruction to the interpreter. */
    private readonly bailOut: () => Exit,
  ) {}

  get(slot: number): Value {
    const { entry, assumedIx } = this.context;
    const value = this.path.get(slot);
    if (slot !== L.IX || !(value instanceof Field) || value.address !== L.IX || !this.usesFrame || !assumedIx)
      return value;
    entry.reliesOnFrameOffset = true;
    return assumedIx;
  }

  set(slot: number, value: Value): void {
    if (this.ioSpace) this.written.push(slot);
    this.path.set(slot, value);
  }

  signal(): void {
    throw new Error('Only the interpreter signals');
  }

  load(space: Space, address: Value, width: Width): Value {
    if (space === 'io') {
      const low = this.callIo('readIoAt', address);
      return width === 1 ? low : joinBytes(this.callIo('readIoAt', addWord(address, 1)), low);
    }
    const { anchor, offset } = this.access(space, address, width, false);
    const loadAt = (at: number, size: Width): Value => {
      const result = new Node('input', size === 1 ? 0xff : 0xffff);
      this.accessStatements.push({ kind: 'load', result, anchor, offset: at, width: size });
      return result;
    };
    if (!(anchor instanceof StackGuard)) return loadAt(offset, width);

    const [low, high] = [
      this.knownByte(anchor, offset),
      width === 2 ? this.knownByte(anchor, offset + 1) : undefined,
    ];
    const byteAt = (at: number, byte: StackByte | undefined): Value =>
      byte ? lowByte(shr(byte.value, 8 * byte.index)) : loadAt(at, 1);
    if (width === 1) return byteAt(offset, low);
    if (low?.index === 0 && high?.index === 1 && low.value === high.value) return low.value;
    return low || high ? joinBytes(byteAt(offset + 1, high), byteAt(offset, low)) : loadAt(offset, 2);
  }

  store(space: Space, address: Value, width: Width, value: Value): void {
    if (space === 'io') {
      this.callIo('writeIoAt', address, lowByte(value));
      if (width === 2) this.callIo('writeIoAt', addWord(address, 1), highByte(value));
      return;
    }
    const { path } = this;
    const { anchor, offset } = this.access(space, address, width, true);
    this.accessStatements.push({ kind: 'store', value, anchor, offset, width });
    if (width === 1) anchor.byteStores?.add(offset);
    // A store through any other pointer may land on the same bytes.
    if (!(anchor instanceof StackGuard) || path.stackBase !== anchor.base) path.stackBytes.clear();
    if (!(anchor instanceof StackGuard)) return;
    path.stackBase = anchor.base;
    for (let index = 0; index < width; index++)
      path.stackBytes.set(offset + index, { value, index, since: path.length });
  }

  /** The guard for accesses relative to SP as it is now. Made early, it serves a whole loop. */
  stackGuard(): Guard {
    const { base } = splitAddress(this.get(L.SP));
    return this.findStackGuard(base) ?? this.add(new StackGuard(base, this.bailOut(), this.context.window));
  }

  private callIo(callee: CoreCall, ...operands: Value[]): Value {
    this.beforeIo?.();
    this.beforeIo = null;
    const result = new Node('input', 0xff);
    this.accessStatements.push({ kind: 'call', callee, operands: [this.ioSpace, ...operands], result });
    return result;
  }

  private findStackGuard(base: Value): Guard | undefined {
    return this.path.guards.find((guard) => guard instanceof StackGuard && guard.base === base);
  }

  private access(space: Space, address: Value, width: Width, write: boolean): Access {
    const access = this.locate(space, address, width, write);
    const { accesses } = this.path;
    accesses.set(access.waits, (accesses.get(access.waits) ?? 0) + width);
    return access;
  }

  private locate(space: Space, address: Value, width: Width, write: boolean): Access {
    if (space === 'physical') {
      const guard = new PhysicalGuard(address, this.bailOut(), write);
      guard.cover(0, width);
      this.context.guards.push(guard);
      this.guardStatements.push(guard.statement);
      return { anchor: guard, offset: 0, waits: guard.waits };
    }
    const split = splitAddress(address);
    const { base } = split;
    const offset = typeof base === 'number' ? split.offset : signed(split.offset);
    const guarded = (guard: Guard): Access => {
      guard.cover(offset, width);
      return { anchor: guard, offset, waits: guard.waits };
    };

    const sp = splitAddress(this.get(L.SP));
    if (base === sp.base && Math.abs(signed(offset - sp.offset)) < NEAR_STACK)
      return guarded(this.stackGuard());
    const earlierSp = typeof base !== 'number' && Math.abs(offset) < NEAR_STACK && this.findStackGuard(base);
    if (earlierSp) return guarded(earlierSp);
    if (space !== 'data') return guarded(this.add(new StackGuard(base, this.bailOut(), this.context.window)));

    const [first, last] = rangeOf(address);
    const page = first >= 0 && this.context.entry.pageFor(first, last + width - 1, write);
    if (!page) return guarded(this.pageGuard(base, offset, width, write));
    if (typeof address === 'number') return { anchor: page, offset: address, waits: page.waits };
    return { anchor: { pointer: add(address, page.pointer) as Node, low: 0 }, offset: 0, waits: page.waits };
  }

  private pageGuard(base: Value, offset: number, width: Width, write: boolean): Guard {
    const xpc = this.get(L.XPC);
    const bytes = width === 1 ? [offset] : [offset, offset + 1];
    const suits = (guard: Guard): guard is PageGuard => {
      if (!(guard instanceof PageGuard) || guard.base !== base || guard.xpc !== xpc) return false;
      if (guard.spanWith(offset, width) > MAX_GUARD_SPAN) return false;
      // A store on a path that is not taken must not make the guard fail for the paths that are.
      return !write || guard.block === this.block || bytes.every((byte) => guard.written.has(byte));
    };
    const guard =
      this.path.guards.findLast(suits) ?? this.add(new PageGuard(base, this.bailOut(), xpc, this.block));
    if (write) for (const byte of bytes) guard.written.add(byte);
    return guard;
  }

  private add<T extends Guard>(guard: T): T {
    this.context.guards.push(guard);
    this.path.guards = [...this.path.guards, guard];
    this.guardStatements.push(guard.statement);
    return guard;
  }

  private knownByte(guard: Guard, offset: number): StackByte | undefined {
    const { stackBase, stackBytes, length } = this.path;
    const byte = stackBase === guard.base ? stackBytes.get(offset) : undefined;
    if (!byte || length - byte.since < FORWARDING_REACH) return byte;
    const { value } = byte;
    const costsNoRegister =
      typeof value === 'number' || value instanceof Field || splitAddress(value).base === stackBase;
    return costsNoRegister ? byte : undefined;
  }
}
