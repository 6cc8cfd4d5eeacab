// The Wasm instructions that regions need, written straight to bytes. Operands come before their operator.
import { METER } from '../../../as-core/layout';
import type { BinaryOperator, UnaryOperator } from '../../values';
import { Bytes } from './bytes';

const OPERATORS: Record<BinaryOperator | UnaryOperator, number> = {
  ...{ add: 0x6a, sub: 0x6b, mul: 0x6c, and: 0x71, or: 0x72, xor: 0x73, shl: 0x74, shr: 0x76 },
  ...{ above: 0x4b, isZero: 0x45, signExtend8: 0xc0, signExtend16: 0xc1 },
};
/** By width in bytes. */
const LOADS = [0, 0x2d, 0x2f, 0, 0x28, 0, 0, 0, 0x29];
const STORES = [0, 0x3a, 0x3b, 0, 0x36, 0, 0, 0, 0x37];
const [BLOCK, LOOP, IF, END, BRANCH, CALL, TAIL_CALL_INDIRECT] = [2, 3, 4, 0xb, 0xc, 0x10, 0x13];
const [DROP, GET, SET, TEE, I32_CONSTANT, I64_CONSTANT] = [0x1a, 0x20, 0x21, 0x22, 0x41, 0x42];
const [I64_LESS, I64_SUBTRACT, I64_FROM_I32] = [0x53, 0x7d, 0xac];
const [SIMD, V128_LOAD, V128_STORE] = [0xfd, 0x00, 0x0b];
const NO_RESULT = 0x40;
const NO_LABEL = -1;
/** A region's one parameter. */
const METER_LOCAL = 0;

/** The body of one function. */
export class Code extends Bytes {
  /** Where the `if`s stand that are rarely entered. */
  readonly rareBranches: number[] = [];
  private readonly labels: number[] = [];

  clear(): void {
    this.length = this.rareBranches.length = this.labels.length = 0;
  }

  constant(value: number): void {
    this.byte(I32_CONSTANT);
    this.signed(value);
  }

  get(local: number): void {
    this.indexed(GET, local);
  }

  set(local: number): void {
    this.indexed(SET, local);
  }

  tee(local: number): void {
    this.indexed(TEE, local);
  }

  drop(): void {
    this.byte(DROP);
  }

  operate(operator: BinaryOperator | UnaryOperator): void {
    this.byte(OPERATORS[operator]);
  }

  load(width: number, offset: number): void {
    this.access(LOADS[width], offset);
  }

  store(width: number, offset: number): void {
    this.access(STORES[width], offset);
  }

  /** Takes two addresses, and copies sixteen bytes to the first. */
  copy(fromOffset: number): void {
    this.byte(SIMD);
    this.access(V128_LOAD, fromOffset);
    this.byte(SIMD);
    this.access(V128_STORE, 0);
  }

  /** `cost` writes an i32. */
  chargeMeter(cost: () => void): void {
    this.get(METER_LOCAL);
    cost();
    this.byte(I64_FROM_I32);
    this.byte(I64_SUBTRACT);
    this.set(METER_LOCAL);
  }

  meterIsBelow(limit: number): void {
    this.get(METER_LOCAL);
    this.byte(I64_CONSTANT);
    this.signed(limit);
    this.byte(I64_LESS);
  }

  storeMeter(): void {
    this.constant(0);
    this.get(METER_LOCAL);
    this.store(8, METER);
  }

  loadMeter(): void {
    this.constant(0);
    this.load(8, METER);
    this.set(METER_LOCAL);
  }

  /** A branch to the label goes to its `end`. */
  block(label: number): void {
    this.open(BLOCK, label);
  }

  /** A branch to the label comes back here. */
  loop(label: number): void {
    this.open(LOOP, label);
  }

  when(): void {
    this.open(IF, NO_LABEL);
  }

  rarelyWhen(): void {
    this.rareBranches.push(this.length);
    this.when();
  }

  /** Closes the innermost `block`, `loop` or `when`, or else the function. */
  end(): void {
    this.labels.pop();
    this.byte(END);
  }

  branch(label: number): void {
    this.indexed(BRANCH, this.labels.length - 1 - this.labels.lastIndexOf(label));
  }

  call(importIndex: number): void {
    this.indexed(CALL, importIndex);
  }

  /** Jumps to the region whose table index `index` writes, passing the meter on. */
  chain(index: () => void): void {
    this.get(METER_LOCAL);
    index();
    this.append([TAIL_CALL_INDIRECT, 0, 0]);
  }

  private open(opcode: number, label: number): void {
    this.labels.push(label);
    this.indexed(opcode, NO_RESULT);
  }

  private indexed(opcode: number, index: number): void {
    this.byte(opcode);
    this.unsigned(index);
  }

  private access(opcode: number, offset: number): void {
    // No alignment is promised.
    this.indexed(opcode, 0);
    this.unsigned(offset);
  }
}
