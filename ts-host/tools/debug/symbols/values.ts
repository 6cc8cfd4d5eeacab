import type { RegisterKey } from '../../../chip/cpu/registers';
import { hex } from '../../../common/hex';
import { type Machine, systemOf } from '../../../machine/machine';
import { offsetAddress } from './address';
import { bodySp, frameLayout, type FrameRegisters } from './frames';
import type { Address, CType, Variable } from './model';
import { peek } from './places';
import type { SymbolTable } from './symbol-table';

export interface Value {
  readonly name: string;
  readonly type: CType;
  /** One line, such as `{x = 1, y = 2}`. It is cut short if it is long. */
  readonly text: string;
  /** Absent for a value in registers, or one that is unavailable. */
  readonly address?: Address;
  /** For a whole variable in registers: their names, the lowest byte first. */
  readonly registers?: readonly string[];
  /** For an integer, a float or a pointer. */
  readonly number?: number | bigint;
  /** The members, the elements or what it points at. Absent if there are none. */
  children?(): Value[];
}

const MAX_TEXT = 200;
const MAX_DEPTH = 8;
const MAX_CHILDREN = 0x10000;
const BYTES_SHOWN = 16;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

function quote(bytes: readonly number[], mark: string): string {
  const spell = (byte: number): string => {
    const character = String.fromCharCode(byte);
    if (character === mark) return `\\${mark}`;
    return (
      ESCAPES[character] ?? (byte >= 32 && byte < 127 ? character : `\\${byte.toString(8).padStart(3, '0')}`)
    );
  };
  return mark + bytes.map(spell).join('') + mark;
}

const isChar = (type: CType): boolean => type.kind === 'integer' && type.size === 1 && !type.bits;

/** The fewest digits that give the same 32-bit float. */
function floatText(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return String(Number(value.toPrecision(9)));
}

/** Where a value's bytes are. */
interface Store {
  readonly address?: Address;
  byte(offset: number): number;
}

class Reader {
  constructor(
    private readonly machine: Machine,
    private readonly symbols: SymbolTable,
  ) {}

  at(address: Address): Store {
    return {
      address,
      byte: (offset) => peek(systemOf(this.machine), offsetAddress(address, offset), 'data'),
    };
  }

  value(name: string, type: CType, store: Store): Value {
    const number = this.number(type, store);
    const value = { name, type, address: store.address, number, text: this.text(type, store, MAX_TEXT, 0) };
    if (type.kind === 'pointer' && number !== 0 && type.target.size > 0)
      return {
        ...value,
        children: () => [this.value(`*${name}`, type.target, this.at({ logical: Number(number) }))],
      };
    if (type.kind !== 'array' && type.kind !== 'struct') return value;
    return { ...value, children: () => Array.from(this.parts(type, store), (part) => this.value(...part)) };
  }

  private *parts(type: CType, store: Store): Generator<[string, CType, Store]> {
    const from = (offset: number): Store =>
      store.address
        ? this.at(offsetAddress(store.address, offset))
        : { byte: (at) => store.byte(offset + at) };
    if (type.kind === 'struct')
      for (const member of type.members) yield [member.name, member.type, from(member.offset)];
    if (type.kind !== 'array') return;
    for (let index = 0; index < Math.min(type.length, MAX_CHILDREN); index++)
      yield [`[${index}]`, type.element, from(index * type.element.size)];
  }

  private number(type: CType, store: Store): number | bigint | undefined {
    if (type.kind !== 'integer' && type.kind !== 'float' && type.kind !== 'pointer') return undefined;
    const bytes = Uint8Array.from({ length: type.size }, (_, offset) => store.byte(offset));
    if (type.kind === 'float') return new DataView(bytes.buffer).getFloat32(0, true);
    const raw = bytes.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    if (type.kind !== 'integer') return Number(raw);
    const { first, count } = type.bits ?? { first: 0, count: 8 * type.size };
    const value = (type.signed ? BigInt.asIntN : BigInt.asUintN)(count, raw >> BigInt(first));
    return count > 32 ? value : Number(value);
  }

  private text(type: CType, store: Store, room: number, depth: number): string {
    const number = this.number(type, store);
    if (type.kind === 'float') return floatText(number as number);
    if (type.kind === 'pointer') return this.pointerText(type.target, number as number);
    if (type.kind === 'integer')
      return isChar(type) && number! >= 32 && number! < 127
        ? `${number} ${quote([Number(number)], "'")}`
        : `${number}`;
    if (type.kind === 'array' && isChar(type.element)) {
      const bytes = Array.from({ length: Math.min(type.length, MAX_TEXT) }, (_, offset) =>
        store.byte(offset),
      );
      const text = bytes.slice(0, bytes.includes(0) ? bytes.indexOf(0) : undefined);
      const readable = text.every(
        (byte) => (byte >= 32 && byte < 127) || String.fromCharCode(byte) in ESCAPES,
      );
      if (text.length > 0 && readable) return this.stringText(store, type.length);
    }
    if (type.kind !== 'array' && type.kind !== 'struct') {
      const bytes = Array.from({ length: Math.min(type.size, BYTES_SHOWN) }, (_, at) => hex(store.byte(at)));
      return `{${bytes.join(', ')}${type.size > BYTES_SHOWN ? ', ...' : ''}}`;
    }
    let text = '';
    for (const [name, partType, part] of this.parts(type, store)) {
      if (text) text += ', ';
      if (text.length >= room || depth >= MAX_DEPTH) return `{${text}...}`;
      if (type.kind === 'struct') text += `${name} = `;
      text += this.text(partType, part, room - text.length, depth + 1);
    }
    return `{${text}}`;
  }

  private pointerText(target: CType, logical: number): string {
    if (logical === 0) return 'NULL';
    if (isChar(target)) return `${hex(logical, 4)} ${this.stringText(this.at({ logical }), Infinity)}`;
    const name = this.symbols.nameAt(logical, target.kind === 'function' ? 'code' : 'data');
    return hex(logical, 4) + (name ? ` <${name}>` : '');
  }

  private stringText(store: Store, length: number): string {
    const bytes: number[] = [];
    while (bytes.length < length && store.byte(bytes.length) !== 0) {
      if (bytes.length === MAX_TEXT) return `${quote(bytes, '"')}...`;
      bytes.push(store.byte(bytes.length));
    }
    return quote(bytes, '"');
  }
}

/** A number that is nowhere in the machine, cut down to the type. */
export function valueOfNumber(
  machine: Machine,
  symbols: SymbolTable,
  name: string,
  type: CType,
  number: number | bigint,
): Value {
  const bits = BigInt(
    type.kind === 'float' ? new Uint32Array(Float32Array.of(Number(number)).buffer)[0] : number,
  );
  const byte = (offset: number): number => Number((bits >> BigInt(8 * offset)) & 0xffn);
  return new Reader(machine, symbols).value(name, type, { byte });
}

function registerByte({ registers }: Machine, name: string): number | undefined {
  const [, pair, half] = /^(i[xy])([lh])$/.exec(name) ?? [];
  if (pair) return (registers[pair as RegisterKey] >> (half === 'h' ? 8 : 0)) & 0xff;
  return /^[abcdehl]$/.test(name) ? registers[name as RegisterKey] : undefined;
}

/** Reads a variable without changing the machine. `frame` is for a local of a caller, whose registers are lost. */
export function readVariable(
  machine: Machine,
  symbols: SymbolTable,
  { name, type, location }: Variable,
  frame?: FrameRegisters,
): Value {
  const reader = new Reader(machine, symbols);
  const missing = (why: string): Value => ({ name, type, text: `<${why}>` });
  if (location.kind === 'optimized-out') return missing('optimized out');
  if (location.kind === 'memory') return reader.value(name, type, reader.at(location.address));
  const live = machine.registers;
  const registers = frame ?? live;
  if (location.kind === 'registers') {
    const bytes = location.names.map((register) => registerByte(machine, register));
    const innermost = registers.pc === live.pc && registers.sp === live.sp;
    if (!innermost || bytes.length < type.size || bytes.includes(undefined)) return missing('not available');
    return {
      ...reader.value(name, type, { byte: (offset) => bytes[offset] ?? 0 }),
      registers: location.names,
    };
  }
  let base = location.base === 'ix' ? registers.ix : registers.sp;
  if (location.base === 'sp') base = bodySp(machine, symbols, registers) ?? base;
  if (location.base === 'frame') {
    const layout = frameLayout(machine, symbols, registers);
    if (!layout) return missing('not available');
    // SDCC counts parameters as if IX had been pushed, also where it has not.
    base = layout.entrySp - (layout.usesIx || location.offset > 0 ? 2 : 0);
  }
  return reader.value(name, type, reader.at({ logical: (base + location.offset) & 0xffff }));
}
