// C's operators on numbers. Whole numbers are exact: only a cast cuts one down to a type's bits.
import { InputError } from '../../../common/errors';
import type { Scalar } from './syntax';

const MAX_SHIFT = 64n;

export const COMPARISONS: Record<string, (a: Scalar, b: Scalar) => boolean> = {
  '==': (a, b) => a >= b && a <= b,
  '!=': (a, b) => !(a >= b && a <= b),
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
};

const ON_FRACTIONS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

function divisor(value: bigint): bigint {
  if (value === 0n) throw new InputError('Division by zero');
  return value;
}

function shift(count: bigint): bigint {
  if (count < 0n || count > MAX_SHIFT) throw new InputError(`Cannot shift by ${count} bits`);
  return count;
}

const ON_WHOLES: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << shift(b),
  '>>': (a, b) => a >> shift(b),
};

export const takesFractions = (operator: string): boolean => operator in ON_FRACTIONS;

export function whole(value: Scalar): bigint {
  if (typeof value === 'number' && !Number.isInteger(value))
    throw new InputError(`${value} is no whole number`);
  return BigInt(value);
}

export function calculate(operator: string, a: Scalar, b: Scalar): Scalar {
  return takesFractions(operator) && (typeof a === 'number' || typeof b === 'number')
    ? ON_FRACTIONS[operator](Number(a), Number(b))
    : ON_WHOLES[operator](whole(a), whole(b));
}
