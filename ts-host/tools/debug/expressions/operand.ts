// A checked expression, and what working it out gives.
import { InputError } from '../../../common/errors';
import type { Address, CType, FrameRegisters, Value } from '../symbols';
import { integer, opaque } from '../symbols/c-types';
import type { Scalar } from './syntax';

export interface Result extends Value {
  /** Where a pointer leads, if more of that is known than its 16 bits. */
  readonly pointee?: Address;
  /** For a text in quotes, or a part's reading that is one. */
  readonly string?: string;
}

/** What a value was worked out from. `other` is what no watchpoint can follow, such as a CPU register. */
export type Source =
  | { readonly kind: 'memory' | 'io'; readonly address: Address; readonly length: number }
  | { readonly kind: 'other'; readonly name: string };

export interface Context {
  readonly frame: FrameRegisters;
  /** Collects the sources, if it is given. */
  readonly sources?: Source[];
}

/** Its names and types have been checked. Only `read` looks at the machine, and it changes nothing. */
export interface Operand {
  /** For messages. */
  readonly name: string;
  readonly type: CType;
  /** A variable, a part of one, or what a pointer leads to. */
  readonly isObject?: boolean;
  /** Why it has no value at any time. */
  readonly lack?: string;
  read(context: Context): Result;
}

export const BYTE = integer(1, false);
export const WHOLE = integer(8, true);
/** Of literals and readings. The firmware's own `double` is a float. */
export const DOUBLE: CType = { kind: 'float', name: 'double', size: 8 };
export const TEXT = opaque('text', 0);

/** An array stands for its address. */
export const targetOf = (type: CType): CType | undefined =>
  type.kind === 'pointer' ? type.target : type.kind === 'array' ? type.element : undefined;

export function requireScalar(operand: Operand): Operand {
  const { name, type, lack } = operand;
  if (lack) throw new InputError(`${name} is ${lack}`);
  if (type.kind === 'integer' || type.kind === 'float' || targetOf(type)) return operand;
  throw new InputError(`${name} is a ${type.name}, which is no number`);
}

export function noteUse({ name, type, address, registers }: Result, { sources }: Context): void {
  if (registers) sources?.push({ kind: 'other', name });
  else if (address && type.size > 0) sources?.push({ kind: 'memory', address, length: type.size });
}

function scalarOf(result: Result, context: Context): Scalar {
  const { name, type, text, address, number } = result;
  if (type.kind === 'array' && address) return BigInt(address.logical);
  if (number === undefined) throw new InputError(`${name} is ${text}, which is no number`);
  noteUse(result, context);
  return type.kind === 'float' ? Number(number) : BigInt(number);
}

export const readScalar = (operand: Operand, context: Context): Scalar =>
  scalarOf(operand.read(context), context);

export const isTrue = (operand: Operand, context: Context): boolean =>
  Number(readScalar(operand, context)) !== 0;

/** Where a pointer, an array or a whole number leads. */
export function pointeeOf(operand: Operand, context: Context): Address {
  const result = operand.read(context);
  const logical = Number(BigInt.asUintN(16, BigInt(Math.trunc(Number(scalarOf(result, context))))));
  return (result.type.kind === 'array' ? result.address : result.pointee) ?? { logical };
}

export function numberResult(name: string, type: CType, value: Scalar, text = String(value)): Result {
  const isSmall = Number.isSafeInteger(Number(value));
  return { name, type, text, number: isSmall ? Number(value) : value };
}
