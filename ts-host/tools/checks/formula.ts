// A row of the instruction table, run once on symbols and kept as a list of terms that numbers can be put into.
import { IIR, SP } from '../../../as-core/layout';
import type { Decoded } from '../../../translator/decoder';
import type { Instruction } from '../../../translator/instructions/definition';
import { type Effects, slotMask, type Space, type Width } from '../../../translator/instructions/effects';
import { Operation, type Prefixes } from '../../../translator/instructions/operation';
import { INSTRUCTIONS } from '../../../translator/instructions/table';
import { Node, type Value } from '../../../translator/values';

export type Operator = Exclude<Node['operator'], 'input'>;

/** A term's operands are earlier terms, by their index. */
export interface Term {
  readonly kind: Operator | 'constant' | 'operand' | 'next' | 'slot' | 'load';
  readonly mask: number;
  /** For a constant its value, for a slot its offset, and for a load its index among the accesses. */
  readonly left: number;
  readonly right: number;
}

export interface FormulaAccess {
  readonly space: Space;
  readonly width: Width;
  readonly write: boolean;
  readonly address: number;
  /** What is stored, or what was loaded. */
  readonly value: number;
}

export interface SlotWrite {
  readonly slot: number;
  readonly value: number;
  /** Whether it happens though the condition fails. */
  readonly always: boolean;
}

/** A term's kind as a number, on which a switch is faster. */
export enum Op {
  constant,
  slot,
  operand,
  next,
  load,
  add,
  sub,
  mul,
  and,
  or,
  xor,
  shl,
  shr,
  above,
  isZero,
  signExtend8,
  signExtend16,
}

export const NO_TERM = -1;

export const maskOf = (slots: readonly number[]): number =>
  slots.reduce((mask, slot) => mask | (1 << (slot >> 2)), 0);

export class Formula implements Effects {
  readonly terms: Term[] = [];
  readonly accesses: FormulaAccess[] = [];
  readonly writes: SlotWrite[] = [];
  readonly slotsRead: number[] = [];
  readonly condition: number = NO_TERM;
  /** What ends up in SP. */
  readonly spTerm: number;
  /** Four numbers for each term: its index, its Op and two operands. A load's second is its mask. */
  readonly program: Int32Array;
  /** The same, of only the terms that the condition, the addresses and SP need. */
  readonly addressing: Int32Array;
  /** Whether it works out an address from SP. */
  readonly derivesFromSp: boolean;
  readonly readsSp: boolean;
  /** A bit for each slot that it reads, that it writes, and that it writes though its condition fails. */
  readonly readMask: number;
  readonly writeMask: number;
  readonly alwaysMask: number;
  readonly stores: boolean;
  /** It makes no access, and has nothing to do with SP or IIR. */
  readonly isQuiet: boolean;

  private readonly indices = new Map<Value, number>();
  private readonly slots = new Map<number, Value>();
  private pastCondition = false;

  constructor(
    readonly instruction: Instruction,
    prefixes: Prefixes,
  ) {
    const cpu = new Operation(this, prefixes, this.input('operand', 0xffffff), this.input('next', 0xffff));
    if (instruction.condition) this.condition = this.indexOf(instruction.condition(cpu));
    this.pastCondition = true;
    instruction.operate(cpu);
    this.spTerm = this.writes.findLast(({ slot }) => slot === SP)?.value ?? NO_TERM;
    const roots = [this.condition, this.spTerm, ...this.accesses.map(({ address }) => address)];
    this.addressing = this.programOf(
      [...new Set(roots.flatMap((root) => this.neededFor(root)))].sort((a, b) => a - b),
    );
    this.program = this.programOf([...this.terms.keys()]);
    this.derivesFromSp = instruction.mnemonic.endsWith(',SP') && this.accesses.length === 0;
    this.readsSp = this.slotsRead.includes(SP);
    this.readMask = maskOf(this.slotsRead);
    this.writeMask = maskOf(this.writes.map(({ slot }) => slot));
    this.alwaysMask = maskOf(this.writes.flatMap(({ slot, always }) => (always ? slot : [])));
    this.stores = this.accesses.some(({ write }) => write);
    this.isQuiet = this.accesses.length === 0 && ((this.readMask | this.writeMask) & maskOf([SP, IIR])) === 0;
  }

  get(slot: number): Value {
    if (!this.slots.has(slot)) {
      this.slotsRead.push(slot);
      this.slots.set(slot, this.input('slot', slotMask(slot), slot));
    }
    return this.slots.get(slot)!;
  }

  set(slot: number, value: Value): void {
    this.slots.set(slot, value);
    this.writes.push({ slot, value: this.indexOf(value), always: !this.pastCondition });
  }

  load(space: Space, at: Value, width: Width): Value {
    const address = this.indexOf(at);
    const loaded = this.input('load', width === 1 ? 0xff : 0xffff, this.accesses.length);
    this.accesses.push({ space, width, write: false, address, value: this.indexOf(loaded) });
    return loaded;
  }

  store(space: Space, at: Value, width: Width, value: Value): void {
    this.accesses.push({ space, width, write: true, address: this.indexOf(at), value: this.indexOf(value) });
  }

  signal(): void {}

  private input(kind: Term['kind'], mask: number, left = 0): Node {
    const node = new Node('input', mask);
    this.indices.set(node, this.terms.push({ kind, mask, left, right: 0 }) - 1);
    return node;
  }

  private indexOf(value: Value): number {
    if (!this.indices.has(value)) {
      const term: Term =
        typeof value === 'number'
          ? { kind: 'constant', mask: value, left: value, right: 0 }
          : {
              kind: value.operator as Operator,
              mask: value.mask,
              left: this.indexOf(value.left),
              right: this.indexOf(value.right),
            };
      this.indices.set(value, this.terms.push(term) - 1);
    }
    return this.indices.get(value)!;
  }

  private programOf(indices: readonly number[]): Int32Array {
    return Int32Array.from(
      indices.flatMap((index) => {
        const { kind, left, right, mask } = this.terms[index];
        return [index, Op[kind], left, kind === 'load' ? mask : right];
      }),
    );
  }

  private neededFor(index: number): number[] {
    if (index === NO_TERM) return [];
    const { kind, left, right } = this.terms[index];
    const isLeaf = ['constant', 'operand', 'next', 'slot', 'load'].includes(kind);
    return isLeaf ? [index] : [...this.neededFor(left), ...this.neededFor(right), index];
  }
}

const formulas: Formula[] = [];

export function formulaOf({ index, altd, io }: Pick<Decoded, 'index' | 'altd' | 'io'>): Formula {
  const key = 4 * index + (altd ? 2 : 0) + (io ? 1 : 0);
  return (formulas[key] ??= new Formula(INSTRUCTIONS[index], { altd, io: io !== null }));
}
