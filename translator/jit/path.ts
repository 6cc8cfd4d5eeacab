import { BAILED_OUT, METER_SHIFT, PC, SU } from '../../as-core/layout';
import { add, mul, type Node, type Value } from '../values';
import type { Guard } from './guards';
import type { Demand, Exit } from './ir';

/** Slots are four bytes apart, and SU is the last that an instruction can name. */
export const LAST_SLOT = SU;
export const SLOTS = Array.from({ length: LAST_SLOT / 4 + 1 }, (_, index) => 4 * index);

const NONE: readonly never[] = [];

/** One byte of a value that is known to be on the stack. */
export interface StackByte {
  readonly value: Value;
  readonly index: number;
  /** The path's `length` when it was put there. */
  readonly since: number;
}

export interface CheckedPage {
  readonly page: number;
  readonly mapping: number;
  readonly xpc: Value;
}

/** For one count of wait states, how many bytes were accessed with it. */
interface Waits {
  readonly each: Node;
  readonly bytes: number;
  readonly others: Waits | null;
}

function withAccess(list: Waits | null, each: Node, bytes: number): Waits {
  if (list === null) return { each, bytes, others: null };
  if (list.each === each) return { each, bytes: list.bytes + bytes, others: list.others };
  return { each: list.each, bytes: list.bytes, others: withAccess(list.others, each, bytes) };
}

/** A check of the meter that vouches for a point, and the path's `worstClocks` when it was made. */
interface Voucher {
  readonly demand: Demand;
  readonly since: number;
}

/** The CPU at one point of a path: all that is needed to leave the region there. */
export class Point {
  /** Made when it is first needed, since most instructions cannot bail out. */
  private bailOutExit: Exit | null = null;

  constructor(
    readonly pc: Value,
    readonly registers: readonly Value[],
    private readonly stored: readonly (Value | null)[],
    private readonly fixedCost: number,
    private readonly waits: Waits | null,
  ) {}

  /** Hands the instruction here to the core. */
  get bailOut(): Exit {
    return (this.bailOutExit ??= this.exit(BAILED_OUT));
  }

  exit(outcome: number, cost = costOf(this.fixedCost, this.waits)): Exit {
    const { pc, registers, stored } = this;
    const slots: number[] = [];
    const values: Value[] = [];
    for (let index = 0; index < registers.length; index++) {
      if (registers[index] === stored[index] || index === PC >> 2) continue;
      slots.push(index << 2);
      values.push(registers[index]);
    }
    return { outcome, pc, cost, slots, values };
  }
}

function costOf(fixed: number, list: Waits | null): Value {
  let cost: Value = 0;
  for (; list; list = list.others)
    cost = add(cost, list.bytes === 1 ? list.each : mul(list.each, list.bytes));
  return add(cost, fixed);
}

/** What is known at one point on a path through a region. */
export class Path {
  guards: readonly Guard[] = NONE;
  /** The pages of the XPC window whose mapping has been checked. */
  checkedPages: readonly CheckedPage[] = NONE;
  /** By offset from `stackBase`. */
  stackBytes: Map<number, StackByte>;
  stackBase: Value = 0;
  /** What PUSH IX has saved at each value of SP. It is most likely still there, but that needs checking. */
  savedIx: ReadonlyMap<Value, Value> | null = null;
  /** In instructions. */
  length = 0;

  private vouchers: readonly Voucher[] = NONE;
  private worstClocks = 0;
  // What has not been taken off the meter yet.
  private fixedCost = 0;
  private waits: Waits | null = null;
  /** Whether nothing else has been given `values`, so that it can be changed in place. */
  private ownsValues = false;

  constructor(
    /** The registers, by slot / 4. */
    private values: readonly Value[],
    /** What their slots in memory hold; null where that is not known. Replaced, never changed. */
    public stored: readonly (Value | null)[],
    stackBytes?: Map<number, StackByte>,
  ) {
    this.stackBytes = new Map(stackBytes);
  }

  fork(): Path {
    const copy = new Path(this.registers, this.stored, this.stackBytes);
    copy.guards = this.guards;
    copy.checkedPages = this.checkedPages;
    copy.stackBase = this.stackBase;
    copy.savedIx = this.savedIx;
    copy.length = this.length;
    copy.vouchers = this.vouchers;
    copy.worstClocks = this.worstClocks;
    copy.fixedCost = this.fixedCost;
    copy.waits = this.waits;
    return copy;
  }

  /** As they are now, for good. */
  get registers(): readonly Value[] {
    this.ownsValues = false;
    return this.values;
  }

  pointAt(pc: Value): Point {
    return new Point(pc, this.registers, this.stored, this.fixedCost, this.waits);
  }

  get(slot: number): Value {
    return this.values[slot >> 2];
  }

  set(slot: number, value: Value): void {
    if (value === this.values[slot >> 2]) return;
    const values = this.ownsValues ? (this.values as Value[]) : this.values.slice();
    values[slot >> 2] = value;
    this.values = values;
    this.ownsValues = true;
  }

  /** Whether memory has the register's value. */
  isStored(slot: number): boolean {
    return this.stored[slot >> 2] === this.values[slot >> 2];
  }

  setStored(slot: number, value: Value | null): void {
    if (value !== this.stored[slot >> 2]) this.stored = this.stored.with(slot >> 2, value);
  }

  owe(clocks: number, instructions: number): void {
    this.fixedCost += (clocks << METER_SHIFT) - instructions;
  }

  /** `each` is in meter units. Unless it is a constant, it may be any number of wait states up to `most`. */
  oweWaits(each: Value, bytes: number, most: number): void {
    const clocks = bytes * (typeof each === 'number' ? each >> METER_SHIFT : most);
    if (clocks === 0) return;
    if (typeof each === 'number') this.owe(clocks, 0);
    else this.waits = withAccess(this.waits, each, bytes);
    this.reserve(clocks, Infinity);
  }

  /** Returns what was owed, in meter units. */
  settle(): Value {
    const cost = costOf(this.fixedCost, this.waits);
    this.fixedCost = 0;
    this.waits = null;
    return cost;
  }

  /** From a check of the meter on. */
  vouch(demand: Demand): void {
    this.vouchers = [{ demand, since: this.worstClocks }];
  }

  /** Raises the checks that vouch for this point by that many clocks. False if one would then pass `most`. */
  reserve(clocks: number, most: number): boolean {
    const { vouchers, worstClocks } = this;
    for (let i = 0; i < vouchers.length; i++) {
      const used = worstClocks - vouchers[i].since;
      if (used > 0 && used + clocks > most) return false;
    }
    this.worstClocks += clocks;
    for (let i = 0; i < vouchers.length; i++) {
      const { demand, since } = vouchers[i];
      demand.clocks = Math.max(demand.clocks, this.worstClocks - since);
    }
    return vouchers.length > 0;
  }

  /** Keeps only what also holds on another path. Both have been paid for; registers are the caller's to merge. */
  intersect(other: Path): void {
    this.guards = this.guards.filter((guard) => other.guards.includes(guard));
    this.checkedPages = this.checkedPages.filter((page) => other.checkedPages.includes(page));
    this.stackBytes.forEach((byte, offset) => {
      if (other.stackBytes.get(offset) !== byte) this.stackBytes.delete(offset);
    });
    for (const { demand, since: theirs } of other.vouchers) {
      const since = theirs - other.worstClocks + this.worstClocks;
      if (this.vouchers.some((own) => own.demand === demand && own.since <= since)) continue;
      this.vouchers = [...this.vouchers.filter((own) => own.demand !== demand), { demand, since }];
    }
    this.length = Math.max(this.length, other.length);
  }
}
