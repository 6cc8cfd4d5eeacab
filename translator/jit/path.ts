import { METER_SHIFT, PC, SU } from '../../as-core/layout';
import { add, mul, type Node, type Value } from '../values';
import type { Guard } from './guards';
import type { Demand, Exit } from './ir';

/** Slots are four bytes apart, and SU is the last that an instruction can name. */
export const SLOTS = Array.from({ length: SU / 4 + 1 }, (_, index) => 4 * index);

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

/** What is known at one point on a path through a region. */
export class Path {
  /** By slot / 4. Replaced, never changed, so that an exit can keep it. */
  registers: readonly Value[] = [];
  /** What their slots in memory hold; null where that is not known. Replaced too. */
  stored: readonly (Value | null)[] = [];
  guards: readonly Guard[] = [];
  /** The pages of the XPC window whose mapping has been checked. */
  checkedPages: readonly CheckedPage[] = [];
  /** By offset from `stackBase`. */
  stackBytes = new Map<number, StackByte>();
  stackBase: Value = 0;
  /** What PUSH IX has saved at each value of SP. It is most likely still there, but that needs checking. */
  savedIx: ReadonlyMap<Value, Value> = new Map();
  /** In instructions. */
  length = 0;

  /** The checks of the meter that vouch for this point, and the worst-case clocks since each. */
  demands = new Map<Demand, number>();

  // What has not been taken off the meter yet.
  clocks = 0;
  instructions = 0;
  /** For each count of wait states, how many bytes were accessed with it. */
  accesses = new Map<Node, number>();

  fork(): Path {
    const copy = new Path();
    copy.registers = this.registers;
    copy.stored = this.stored;
    copy.guards = this.guards;
    copy.checkedPages = this.checkedPages;
    copy.stackBytes = new Map(this.stackBytes);
    copy.stackBase = this.stackBase;
    copy.savedIx = this.savedIx;
    copy.length = this.length;
    copy.demands = new Map(this.demands);
    copy.clocks = this.clocks;
    copy.instructions = this.instructions;
    copy.accesses = new Map(this.accesses);
    return copy;
  }

  /** Whether memory has the register's value. */
  isStored(slot: number): boolean {
    return this.stored[slot >> 2] === this.registers[slot >> 2];
  }

  setStored(slot: number, value: Value | null): void {
    if (value !== this.stored[slot >> 2]) this.stored = this.stored.with(slot >> 2, value);
  }

  get(slot: number): Value {
    return this.registers[slot >> 2];
  }

  set(slot: number, value: Value): void {
    if (value !== this.get(slot)) this.registers = this.registers.with(slot >> 2, value);
  }

  get unpaidCost(): Value {
    let cost: Value = 0;
    for (const [waits, bytes] of this.accesses) cost = add(cost, bytes === 1 ? waits : mul(waits, bytes));
    return add(cost, (this.clocks << METER_SHIFT) - this.instructions);
  }

  markPaid(): void {
    this.clocks = this.instructions = 0;
    this.accesses.clear();
  }

  /** Keeps only what also holds on another path. Both have been paid for; registers are the caller's to merge. */
  intersect(other: Path): void {
    this.guards = this.guards.filter((guard) => other.guards.includes(guard));
    this.checkedPages = this.checkedPages.filter((page) => other.checkedPages.includes(page));
    for (const [offset, byte] of this.stackBytes) {
      if (other.stackBytes.get(offset) !== byte) this.stackBytes.delete(offset);
    }
    for (const [demand, used] of other.demands)
      this.demands.set(demand, Math.max(used, this.demands.get(demand) ?? 0));
    this.length = Math.max(this.length, other.length);
  }
}

/** The way out from a point with these registers. */
export function exitWith(
  { registers, stored }: Pick<Path, 'registers' | 'stored'>,
  pc: Value,
  outcome: number,
  cost: Value,
): Exit {
  const slots: number[] = [];
  const values: Value[] = [];
  for (let index = 0; index < registers.length; index++) {
    if (registers[index] === stored[index] || index === PC >> 2) continue;
    slots.push(index << 2);
    values.push(registers[index]);
  }
  return { outcome, pc, cost, slots, values };
}
