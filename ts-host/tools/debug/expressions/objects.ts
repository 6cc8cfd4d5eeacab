// The operators that lead from one object to another: `.`, `->`, `[]`, `*` and `&`.
import { InputError } from '../../../common/errors';
import { type Address, type CType, offsetAddress, readVariable } from '../symbols';
import { pointerTo } from '../symbols/c-types';
import { whole } from './arithmetic';
import type { Names } from './names';
import {
  BYTE,
  type Context,
  type Operand,
  pointeeOf,
  readScalar,
  requireScalar,
  type Result,
  targetOf,
} from './operand';

function objectAt({ machine, symbols }: Names, name: string, type: CType, address: Address): Result {
  return readVariable(machine, symbols, { name, type, location: { kind: 'memory', address } });
}

/** The object may be in registers, or lost. */
function partOf(names: Names, outer: Result, { name, type }: Part, offset: number, index: number): Result {
  if (outer.address) return objectAt(names, name, type, offsetAddress(outer.address, offset));
  const part = outer.children?.()[index];
  if (!part) throw new InputError(`${outer.name} is ${outer.text}`);
  return { ...part, name };
}

type Part = Pick<Operand, 'name' | 'type'>;

function noteRegisters({ name, registers }: Result, { sources }: Context): void {
  if (registers) sources?.push({ kind: 'other', name });
}

/** A whole number leads to a byte. */
export function dereference(names: Names, pointer: Operand): Operand {
  const type = targetOf(requireScalar(pointer).type) ?? BYTE;
  if (pointer.type.kind === 'float' || (type.kind !== 'struct' && type.size === 0))
    throw new InputError(`${pointer.name} is a ${pointer.type.name}: cast it to a pointer to data`);
  const name = `*${pointer.name}`;
  return {
    name,
    type,
    isObject: true,
    read: (context) => objectAt(names, name, type, pointeeOf(pointer, context)),
  };
}

/** `.` and `->` both take a structure or a pointer to one. */
export function member(names: Names, of: Operand, wanted: string): Operand {
  const outer = targetOf(of.type)?.kind === 'struct' ? dereference(names, of) : of;
  const members = outer.type.kind === 'struct' ? outer.type.members : [];
  const index = members.findIndex(({ name }) => name === wanted);
  if (index < 0) throw new InputError(`${of.name} has no member ${wanted}`);
  const { type, offset } = members[index];
  const part = { name: `${of.name}${outer === of ? '.' : '->'}${wanted}`, type };
  const read = (context: Context): Result => {
    const object = outer.read(context);
    noteRegisters(object, context);
    return partOf(names, object, part, offset, index);
  };
  return { ...part, isObject: true, lack: outer.lack, read };
}

export function requireElement({ name, type }: Operand, index: bigint): void {
  // An array of no length ends a structure, and goes on beyond it.
  if (type.kind === 'array' && type.length > 0 && (index < 0 || index >= type.length))
    throw new InputError(`${name} (${type.name}) has no element ${index}`);
}

export function element(names: Names, of: Operand, index: Operand): Operand {
  if (!targetOf(of.type)) throw new InputError(`${of.name} (${of.type.name}) has no elements`);
  const { type } = dereference(names, of);
  if (targetOf(requireScalar(index).type)) throw new InputError(`${index.name} is an address, and no index`);
  const part = { name: `${of.name}[${index.name}]`, type };
  const read = (context: Context): Result => {
    const at = whole(readScalar(index, context));
    requireElement(of, at);
    const offset = Number(BigInt.asIntN(32, at * BigInt(type.size)));
    if (of.type.kind === 'pointer')
      return objectAt(names, part.name, type, offsetAddress(pointeeOf(of, context), offset));
    const array = of.read(context);
    noteRegisters(array, context);
    return partOf(names, array, part, offset, Number(at));
  };
  return { ...part, isObject: true, read };
}

export function addressOfObject(names: Names, object: Operand): Operand {
  if (!object.isObject || object.lack) throw new InputError(`${object.name} is not in memory`);
  const [name, type] = [`&${object.name}`, pointerTo(object.type)];
  const read = (context: Context): Result => {
    const { address } = object.read(context);
    if (!address) throw new InputError(`${object.name} is not in memory`);
    return names.addressResult(name, type, address);
  };
  return { name, type, read };
}
