// The type that a cast or `sizeof` names.
import { InputError } from '../../../common/errors';
import type { CType, SymbolTable } from '../symbols';
import { FLOAT, integer, opaque, pointerTo } from '../symbols/c-types';

/** The debug files keep a structure only as the type of something. */
function findStructure(symbols: SymbolTable, name: string): CType {
  const variables = [...symbols.globals, ...symbols.functions.flatMap(({ locals }) => locals)];
  const pending = variables.map(({ type }) => type);
  const seen = new Set<string>();
  for (const type of pending) {
    if (type.kind === 'pointer') pending.push(type.target);
    if (type.kind === 'array') pending.push(type.element);
    if (type.kind !== 'struct' || seen.has(type.name)) continue;
    if (type.name === name) return type;
    seen.add(type.name);
    pending.push(...type.members.map((member) => member.type));
  }
  throw new InputError(`No variable has the type ${name}, so its members are unknown`);
}

function baseType(symbols: SymbolTable, text: string): CType {
  const words: readonly string[] = text.match(/\w+/g) ?? [];
  const has = (word: string): boolean => words.includes(word);
  const [, tag] = /\b(?:struct|union)\s+(\w+)/.exec(text) ?? [];
  if (tag) return findStructure(symbols, `struct ${tag}`);
  const [, unsigned, bits] = /\b(u?)int(\d+)_t/.exec(text) ?? [];
  if (bits) return integer(Number(bits) / 8, !unsigned);
  if (has('void')) return opaque('void', 0);
  if (has('float') || has('double')) return FLOAT;
  // A plain char is unsigned in both compilers.
  if (has('char')) return integer(1, has('signed'));
  const longs = words.filter((word) => word === 'long').length;
  return integer(2 << Math.min(longs, 2), !has('unsigned'));
}

export const typeNamed = (symbols: SymbolTable, text: string): CType =>
  (text.match(/\*/g) ?? []).reduce<CType>(pointerTo, baseType(symbols, text));
