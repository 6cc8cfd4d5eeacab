import * as L from '../../as-core/layout';
import type { Effects, Space, Width } from '../instructions/effects';
import { add, addWord, highByte, joinBytes, lowByte, Node, shr, splitAddress, type Value } from '../values';
import type { EntryChecks } from './entry-checks';
import { type Guard, PageGuard, PhysicalGuard, StackGuard, type StackWindow } from './guards';
import { type Anchor, Field, type Statement } from './ir';
import type { Path, Point, StackByte } from './path';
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
  readonly waits: Value;
}

interface IoInstruction {
  /** What its prefix chose. */
  readonly space: number;
  /** Those that come before its first access. */
  readonly clocks: number;
  /** The slots that it sets. */
  readonly written: number[];
  saved?: boolean;
}

const signed = (offset: number): number => (offset << 16) >> 16;

function covered(guard: Guard, offset: number, width: Width): Access {
  guard.cover(offset, width);
  return { anchor: guard, offset, waits: guard.waits };
}

/** One instruction's effects on a path. Its guards all come before its accesses, so bailing out leaves no trace. */
export class PathEffects implements Effects {
  /** Whether the instruction uses IX as a frame pointer would be used, rather than just saving it. */
  usesFrame = false;
  io: IoInstruction | null = null;
  private accesses: Statement[] | null = null;

  constructor(
    private readonly context: GuardContext,
    private readonly path: Path,
    private readonly block: number,
    /** In front of the instruction. */
    readonly origin: Point,
    private readonly statements: Statement[],
  ) {}

  afterAccesses(statement: Statement): void {
    (this.accesses ??= []).push(statement);
  }

  /** The guards have been written. This writes the accesses. */
  finish(): void {
    const { accesses, statements } = this;
    if (accesses) for (let i = 0; i < accesses.length; i++) statements.push(accesses[i]);
  }

  get(slot: number): Value {
    const value = this.path.get(slot);
    if (slot !== L.IX || !this.usesFrame) return value;
    const { entry, assumedIx } = this.context;
    if (!(value instanceof Field) || value.address !== L.IX || !assumedIx) return value;
    entry.reliesOnFrameOffset = true;
    return assumedIx;
  }

  set(slot: number, value: Value): void {
    this.io?.written.push(slot);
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
    if (!(anchor instanceof StackGuard)) return this.loadAt(anchor, offset, width);

    const low = this.knownByte(anchor, offset);
    if (width === 1) return this.byteAt(anchor, offset, low);
    const high = this.knownByte(anchor, offset + 1);
    if (low?.index === 0 && high?.index === 1 && low.value === high.value) return low.value;
    if (!low && !high) return this.loadAt(anchor, offset, 2);
    return joinBytes(this.byteAt(anchor, offset + 1, high), this.byteAt(anchor, offset, low));
  }

  store(space: Space, address: Value, width: Width, value: Value): void {
    if (space === 'io') {
      this.callIo('writeIoAt', address, lowByte(value));
      if (width === 2) this.callIo('writeIoAt', addWord(address, 1), highByte(value));
      return;
    }
    const { path } = this;
    const { anchor, offset } = this.access(space, address, width, true);
    this.afterAccesses({ kind: 'store', value, anchor, offset, width });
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
    return (
      this.findStackGuard(base) ?? this.add(new StackGuard(base, this.origin.bailOut, this.context.window))
    );
  }

  private loadAt(anchor: Anchor, offset: number, width: Width): Value {
    const result = new Node('input', width === 1 ? 0xff : 0xffff);
    this.afterAccesses({ kind: 'load', result, anchor, offset, width });
    return result;
  }

  private byteAt(anchor: Anchor, offset: number, known: StackByte | undefined): Value {
    return known ? lowByte(shr(known.value, 8 * known.index)) : this.loadAt(anchor, offset, 1);
  }

  private callIo(callee: CoreCall, ...operands: Value[]): Value {
    const { path, origin } = this;
    const io = this.io!;
    if (!io.saved) {
      io.saved = true;
      path.owe(io.clocks, 0);
      this.afterAccesses({ kind: 'save', exit: origin.exit(L.PAUSED, path.settle()) });
      path.stored = origin.registers;
    }
    const result = new Node('input', 0xff);
    this.afterAccesses({ kind: 'call', callee, operands: [io.space, ...operands], result });
    return result;
  }

  private findStackGuard(base: Value): Guard | undefined {
    const { guards } = this.path;
    for (let i = 0; i < guards.length; i++)
      if (guards[i].base === base && guards[i] instanceof StackGuard) return guards[i];
    return undefined;
  }

  private access(space: Space, address: Value, width: Width, write: boolean): Access {
    const access = this.locate(space, address, width, write);
    this.path.oweWaits(access.waits, width, this.context.entry.assumptions.mostWaits);
    return access;
  }

  private locate(space: Space, address: Value, width: Width, write: boolean): Access {
    if (space === 'physical') {
      const guard = new PhysicalGuard(address, this.origin.bailOut, write);
      this.context.guards.push(guard);
      this.statements.push(guard.statement);
      return covered(guard, 0, width);
    }
    const split = splitAddress(address);
    const { base } = split;
    const offset = typeof base === 'number' ? split.offset : signed(split.offset);

    const sp = splitAddress(this.get(L.SP));
    if (base === sp.base && Math.abs(signed(offset - sp.offset)) < NEAR_STACK)
      return covered(this.stackGuard(), offset, width);
    const earlierSp = typeof base !== 'number' && Math.abs(offset) < NEAR_STACK && this.findStackGuard(base);
    if (earlierSp) return covered(earlierSp, offset, width);
    if (space !== 'data')
      return covered(this.add(new StackGuard(base, this.origin.bailOut, this.context.window)), offset, width);

    const { low: first, high: last } = rangeOf(address);
    const page = first >= 0 && this.context.entry.pageFor(first, last + width - 1, write);
    if (!page) return covered(this.pageGuard(base, offset, width, write), offset, width);
    if (typeof address === 'number') return { anchor: page, offset: address, waits: page.waits };
    return { anchor: { pointer: add(address, page.pointer), low: 0 }, offset: 0, waits: page.waits };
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
      this.path.guards.findLast(suits) ?? this.add(new PageGuard(base, this.origin.bailOut, xpc, this.block));
    if (write) for (const byte of bytes) guard.written.add(byte);
    return guard;
  }

  private add<T extends Guard>(guard: T): T {
    this.context.guards.push(guard);
    this.path.guards = [...this.path.guards, guard];
    this.statements.push(guard.statement);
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
