// The operators that work a value out: arithmetic, comparisons, logic and casts.
import { InputError } from '../../../common/errors';
import { type Address, type CType, offsetAddress } from '../symbols';
import { FLOAT, pointerTo } from '../symbols/c-types';
import { valueOfNumber } from '../symbols/values';
import { calculate, COMPARISONS, takesFractions, whole } from './arithmetic';
import { LABEL, type Names } from './names';
import {
  type Context,
  DOUBLE,
  isTrue,
  numberResult,
  type Operand,
  pointeeOf,
  readScalar,
  requireScalar,
  type Result,
  targetOf,
  TEXT,
  WHOLE,
} from './operand';
import type { Scalar } from './syntax';

/** A float of the firmware's brings the other operand down to its own precision, as on the board. */
const commonType = (...operands: Operand[]): CType =>
  [FLOAT, DOUBLE].find((wanted) => operands.some(({ type }) => type === wanted)) ?? WHOLE;

const rounded = (type: CType, value: Scalar): Scalar => (type === FLOAT ? Math.fround(Number(value)) : value);

/** `void *` counts in bytes. */
const strideOf = (pointer: Operand): bigint => BigInt(targetOf(pointer.type)!.size || 1);

function computed(names: Names, name: string, type: CType, work: (context: Context) => Scalar): Operand {
  const read = (context: Context): Result =>
    type === WHOLE || type === DOUBLE
      ? numberResult(name, type, work(context))
      : valueOfNumber(names.machine, names.symbols, name, type, work(context));
  return { name, type, read };
}

function pointing(names: Names, name: string, type: CType, work: (context: Context) => Address): Operand {
  const read = (context: Context): Result => {
    const pointee = work(context);
    if (type === LABEL) return names.addressResult(name, type, pointee);
    return { ...valueOfNumber(names.machine, names.symbols, name, type, pointee.logical), pointee };
  };
  return { name, type, read };
}

const truth = (names: Names, name: string, test: (context: Context) => boolean): Operand =>
  computed(names, name, WHOLE, (context) => BigInt(test(context)));

function compareTexts(names: Names, name: string, operator: string, sides: Operand[]): Operand {
  if (!['==', '!='].includes(operator) || sides.some(({ type }) => type !== TEXT))
    throw new InputError("A text can only be compared, by == or !=, with a part's reading that is one");
  return truth(names, name, (context) => {
    const [left, right] = sides.map((side) => {
      const { string, text } = side.read(context);
      if (string === undefined) throw new InputError(`${side.name} is ${text}, which is no text`);
      return string;
    });
    return (left === right) === (operator === '==');
  });
}

/** Undefined unless it adds a number to a pointer, or takes a number or a pointer from one. */
function onPointers(names: Names, name: string, operator: string, sides: Operand[]): Operand | undefined {
  const [pointer, other] = operator === '+' && !targetOf(sides[0].type) ? sides.toReversed() : sides;
  const target = targetOf(pointer.type);
  if (!target || (operator !== '+' && operator !== '-')) return undefined;
  if (targetOf(other.type)) {
    if (operator === '+') throw new InputError(`${name} adds two addresses`);
    return computed(names, name, WHOLE, (context) => {
      const bytes = whole(readScalar(pointer, context)) - whole(readScalar(other, context));
      return bytes / strideOf(pointer);
    });
  }
  const type = pointer.type.kind === 'pointer' ? pointer.type : pointerTo(target);
  return pointing(names, name, type, (context) => {
    const bytes = whole(readScalar(other, context)) * strideOf(pointer) * (operator === '-' ? -1n : 1n);
    return offsetAddress(pointeeOf(pointer, context), Number(BigInt.asIntN(32, bytes)));
  });
}

export function binary(names: Names, operator: string, left: Operand, right: Operand): Operand {
  const [name, sides] = [`(${left.name} ${operator} ${right.name})`, [left, right]];
  if (sides.some(({ type }) => type === TEXT)) return compareTexts(names, name, operator, sides);
  sides.forEach(requireScalar);
  if (operator === '&&') return truth(names, name, (at) => isTrue(left, at) && isTrue(right, at));
  if (operator === '||') return truth(names, name, (at) => isTrue(left, at) || isTrue(right, at));
  const type = commonType(left, right);
  const read = (side: Operand, context: Context): Scalar => rounded(type, readScalar(side, context));
  if (operator in COMPARISONS)
    return truth(names, name, (at) => COMPARISONS[operator](read(left, at), read(right, at)));
  if (type === FLOAT && !takesFractions(operator)) throw new InputError(`${operator} takes no float`);
  return (
    onPointers(names, name, operator, sides) ??
    computed(names, name, takesFractions(operator) ? type : WHOLE, (at) =>
      calculate(operator, read(left, at), read(right, at)),
    )
  );
}

export function unary(names: Names, operator: string, of: Operand): Operand {
  const [name, type] = [operator + of.name, commonType(requireScalar(of))];
  if (operator === '!') return truth(names, name, (at) => !isTrue(of, at));
  if (operator === '+') return computed(names, name, type, (at) => readScalar(of, at));
  if (operator === '-') return computed(names, name, type, (at) => -readScalar(of, at));
  if (type === FLOAT) throw new InputError('~ takes no float');
  return computed(names, name, WHOLE, (at) => ~whole(readScalar(of, at)));
}

export function cast(names: Names, type: CType, of: Operand): Operand {
  const name = `(${type.name})${requireScalar(of).name}`;
  if (type.kind === 'pointer') return pointing(names, name, type, (at) => pointeeOf(of, at));
  if (type.kind === 'float') return computed(names, name, type, (at) => readScalar(of, at));
  if (type.kind !== 'integer') throw new InputError(`Nothing can be cast to ${type.name}`);
  return computed(names, name, type, (at) => {
    const value = readScalar(of, at);
    return whole(typeof value === 'number' ? Math.trunc(value) : value);
  });
}

export function choice(names: Names, test: Operand, yes: Operand, no: Operand): Operand {
  [test, yes, no].forEach(requireScalar);
  const name = `(${test.name} ? ${yes.name} : ${no.name})`;
  const chosen = (context: Context): Operand => (isTrue(test, context) ? yes : no);
  const target = targetOf(yes.type) ?? targetOf(no.type);
  if (target) return pointing(names, name, pointerTo(target), (at) => pointeeOf(chosen(at), at));
  return computed(names, name, commonType(yes, no), (at) => readScalar(chosen(at), at));
}
