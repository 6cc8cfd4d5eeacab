import { maskOf, type Value } from '../values';

const MAX_DEPTH = 10;

export interface Range {
  readonly low: number;
  readonly high: number;
}

/** Bounds on a value, modulo 2^32. They place an indexed access to a table within its page. */
export function rangeOf(value: Value, depth = 0): Range {
  if (typeof value === 'number') return { low: value >>> 0, high: value >>> 0 };
  const anything = { low: 0, high: value.mask >>> 0 };
  const { operator, left, right } = value;
  const isSum = operator === 'add' || (operator === 'or' && (maskOf(left) & maskOf(right)) === 0);
  if (depth === MAX_DEPTH || !(isSum || (typeof right === 'number' && operator !== 'input'))) return anything;

  const inner = rangeOf(left, depth + 1);
  const range =
    typeof right === 'number'
      ? withConstant(inner, isSum ? 'add' : operator, right)
      : sum(inner, rangeOf(right, depth + 1));
  return !range || range.high - range.low > 0xffff || Math.abs(range.high) > 2 ** 33 ? anything : range;
}

const sum = (a: Range, b: Range): Range => ({ low: a.low + b.low, high: a.high + b.high });

function withConstant({ low, high }: Range, operator: string, constant: number): Range | null {
  // A negative constant is a subtraction.
  if (operator === 'add') return { low: low + constant, high: high + constant };
  const bits = constant >>> 0;
  if (operator === 'shl') return { low: low * 2 ** bits, high: high * 2 ** bits };
  if (operator === 'shr')
    return low < 0 || high >= 2 ** 32
      ? null
      : { low: Math.floor(low / 2 ** bits), high: Math.floor(high / 2 ** bits) };
  if (operator !== 'and' || (bits & (bits + 1)) !== 0) return null;
  // A low mask moves the range whole, unless it wraps inside it.
  const dropped = Math.floor(low / (bits + 1)) * (bits + 1);
  return high - dropped > bits ? null : { low: low - dropped, high: high - dropped };
}
