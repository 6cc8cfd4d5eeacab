// A value's doubt is the set of its bits that unwritten RAM could have made different.
import type { Operator } from './formula';

/** Takes each operand with its doubt. */
type Rule = (a: number, doubtA: number, b: number, doubtB: number) => number;

const upwards = (bits: number): number => bits | -bits;

/** A carry is in doubt as far as the least and the greatest possible results differ. */
export const DOUBT_RULES: Record<Operator, Rule> = {
  add: (a, x, b, y) => x | y | (((a & ~x) + (b & ~y)) ^ ((a | x) + (b | y))),
  sub: (a, x, b, y) => x | y | (((a & ~x) - (b | y)) ^ ((a | x) - (b & ~y))),
  mul: (a, x, b, y) => ((a | x) === 0 || (b | y) === 0 ? 0 : upwards(x | y)),
  and: (a, x, b, y) => (x | y) & (a | x) & (b | y),
  or: (a, x, b, y) => (x | y) & (~a | x) & (~b | y),
  xor: (_, x, __, y) => x | y,
  shl: (_, x, bits) => x << bits,
  shr: (_, x, bits) => x >>> bits,
  above: (_, x, __, y) => Number((x | y) !== 0),
  isZero: (a, x) => Number(x !== 0 && (a & ~x) === 0),
  signExtend8: (_, x) => (x << 24) >> 24,
  signExtend16: (_, x) => (x << 16) >> 16,
};
