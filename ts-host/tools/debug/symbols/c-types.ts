import type { CType, Member } from './model';

const INTEGER_NAMES: Record<number, string> = { 1: 'char', 2: 'int', 4: 'long', 8: 'long long' };

export const opaque = (name: string, size: number): CType => ({ kind: 'opaque', name, size });
export const FLOAT: CType = { kind: 'float', name: 'float', size: 4 };

export function integer(size: number, signed: boolean, bits?: { first: number; count: number }): CType {
  const sign = signed ? (size === 1 && !bits ? 'signed ' : '') : 'unsigned ';
  const name = bits ? `${sign}int : ${bits.count}` : sign + INTEGER_NAMES[size];
  return { kind: 'integer', name, size, signed, ...(bits && { bits }) };
}

export function pointerTo(target: CType): CType {
  const name = /[[(]/.test(target.name)
    ? target.name.replace(/ ?(?=[[(])/, ' (*)')
    : `${target.name}${target.name.endsWith('*') ? '' : ' '}*`;
  return { kind: 'pointer', name, size: 2, target };
}

function arrayOf(element: CType, length: number): CType {
  const name = element.name.replace(/(?=\[)|$/, `[${length}]`);
  return { kind: 'array', name, size: element.size * length, element, length };
}

/** Longer ones are damage, and would only cost time. */
const MAX_DECLARATORS = 16;
const SDCC_INTEGER_SIZES: Record<string, number> = { SC: 1, SS: 2, SI: 2, SL: 4 };
const MEMBER = /\(\{(\d+)\}S:S\$([^$]{0,256})\$[^(]{0,40}\((\{[^)]{0,512})\)/g;

/** Reads the type chains of one module of a `.cdb`, such as `{4}DA2d,SI:S`. */
export class SdccTypes {
  /** The text of each structure's members, by tag. */
  readonly structures = new Map<string, string>();
  private readonly extents = new Map<string, number>();
  private readonly members = new Map<string, Member[]>();

  parse(chain: string): CType {
    const [, sizeText = '0', list = '', sign] = /^\{(\d{1,7})\}([^:]*)(?::([SU]))?/.exec(chain) ?? [];
    const codes = list.split(',');
    const size = Number(sizeText);
    return codes.length > MAX_DECLARATORS ? opaque('?', size) : this.build(codes, size, sign === 'S');
  }

  /** `size` is unknown behind a pointer. */
  private build([code, ...rest]: string[], size: number | undefined, signed: boolean): CType {
    if (rest.length === 0) return this.specifier(code, size, signed);
    const length = /^DA(\d{1,7})/.exec(code)?.[1];
    if (length !== undefined) {
      const count = Number(length);
      return arrayOf(this.build(rest, size && count ? Math.floor(size / count) : undefined, signed), count);
    }
    const inner = this.build(rest, undefined, signed);
    return code === 'DF' ? { kind: 'function', name: `${inner.name} ()`, size: 0 } : pointerTo(inner);
  }

  private specifier(code: string, size: number | undefined, signed: boolean): CType {
    const bitField = /^SB(\d)\$(\d\d?)$/.exec(code);
    if (bitField) {
      const [first, count] = [Number(bitField[1]), Number(bitField[2])];
      return integer(Math.ceil((first + count) / 8), signed, { first, count });
    }
    if (code.startsWith('ST')) return this.structure(code.slice(2), size);
    if (code === 'SF') return FLOAT;
    if (code === 'SV') return opaque('void', 0);
    // `long long` and `_Bool` have no code of their own.
    const bytes = size !== undefined && size in INTEGER_NAMES ? size : SDCC_INTEGER_SIZES[code];
    return typeof bytes === 'number' ? integer(bytes, signed) : opaque('?', size ?? 0);
  }

  /** Its members are read on demand, since they may point back at it or be defined further on. */
  private structure(tag: string, size: number | undefined): CType {
    const members = (): Member[] => this.membersOf(tag);
    const extent = (): number => this.extentOf(tag);
    return {
      kind: 'struct',
      name: `struct ${tag}`,
      get size(): number {
        return (size ??= extent());
      },
      get members(): Member[] {
        return members();
      },
    };
  }

  private extentOf(tag: string): number {
    const extent =
      this.extents.get(tag) ??
      [...(this.structures.get(tag) ?? '').matchAll(MEMBER)].reduce(
        (most, [, offset, , chain]) => Math.max(most, Number(offset) + (parseInt(chain.slice(1), 10) || 0)),
        0,
      );
    this.extents.set(tag, extent);
    return extent;
  }

  private membersOf(tag: string): Member[] {
    const members =
      this.members.get(tag) ??
      [...(this.structures.get(tag) ?? '').matchAll(MEMBER)].map(([, offset, name, chain]) => ({
        name,
        offset: Number(offset),
        type: this.parse(chain),
      }));
    this.members.set(tag, members);
    return members;
  }
}

function dynamicCBase(words: string, size: number | undefined): CType {
  if (/\b(struct|union)\b/.test(words)) return opaque(words, size ?? 0);
  if (/\b(float|double)\b/.test(words)) return FLOAT;
  const unsigned = /\bunsigned\b/.test(words);
  if (/\bchar\b/.test(words)) return integer(1, /\bsigned\b/.test(words));
  if (/\blong\b/.test(words)) return integer(4, !unsigned);
  return unsigned || /\b(int|short)\b/.test(words) ? integer(2, !unsigned) : opaque(words || '?', size ?? 0);
}

const DYNAMIC_C_FUNCTION = /^([^(]*)\((\*[^)]*)\)\(\)$/;
const DYNAMIC_C_TYPE = /^([\w ]*)((?:\* ?){0,8})(?:const ?)?((?:\[\d*\]){0,8})$/;

/** Reads a type such as `char*`, `long[]` or `int(*)()`. One that does not come to `size` is left as bytes. */
export function dynamicCType(text: string, size: number): CType {
  // The map puts the variable's own name where a structure's tag would be.
  const plain = text.replace(/\b(struct|union) [\w:]+/, '$1');
  const [, result, declarator = plain] = DYNAMIC_C_FUNCTION.exec(plain) ?? [];
  const [, words, stars, lengths] = DYNAMIC_C_TYPE.exec(declarator) ?? [];
  if (words === undefined) return opaque(plain, size);
  let type: CType =
    result === undefined
      ? dynamicCBase(words.trim(), stars || lengths ? undefined : size)
      : { kind: 'function', name: `${result.trim()} ()`, size: 0 };
  for (const each of stars) if (each === '*') type = pointerTo(type);
  for (const length of (lengths.match(/\d+/g) ?? []).reverse()) type = arrayOf(type, Number(length));
  // With no lengths given, an array of arrays can only be shown as one row.
  if (lengths.includes('[]') && type.size > 0) type = arrayOf(type, Math.floor(size / type.size));
  return type.size === size ? type : opaque(plain, size);
}
