import { addressText, keyOf } from './address';
import type { Address, DebugInfo, LineEntry, SymbolInfo, Variable } from './model';
import { AddressIndex, layOut } from './ranges';
import { resolveAddress } from './resolve';

export type Space = 'code' | 'data';

export interface SymbolMatch {
  readonly symbol: SymbolInfo;
  readonly offset: number;
}

const LONGEST_RETURN = 8;

/** A bare number is a logical address. */
type Where = Address | number;

/** A file that knows no XPC lists code in the window under its logical address. */
function keysOf(where: Where): number[] {
  if (typeof where === 'number') return [where];
  const key = keyOf(where);
  return key === where.logical ? [key] : [key, where.logical];
}

const pathParts = (path: string): string[] => path.toLowerCase().split(/[\\/]/).filter(Boolean).reverse();

/** Whether one path ends in the other, in any case and with either slash. */
export function sameFile(a: string, b: string): boolean {
  const [left, right] = [pathParts(a), pathParts(b)];
  const differ = left.some(
    (part, at) =>
      at < right.length && part !== right[at] && !/^\.\.?$/.test(part) && !/^\.\.?$/.test(right[at]),
  );
  return left.length > 0 && right.length > 0 && !differ;
}

/** Everything that the debug files say about a program. `parseSymbols` makes one. */
export class SymbolTable {
  /** In the order of their addresses, as are the functions and the lines. */
  readonly symbols: readonly SymbolInfo[];
  readonly functions: readonly SymbolInfo[];
  readonly lines: readonly LineEntry[];
  readonly files: readonly string[];
  /** With those that are static in their file. */
  readonly globals: readonly Variable[];

  readonly #ranges: Record<Space, AddressIndex<SymbolInfo>>;
  readonly #lines: AddressIndex<LineEntry>;
  readonly #byName = new Map<string, SymbolInfo>();

  /** @internal */
  constructor(infos: readonly DebugInfo[] = []) {
    const { all, outer } = layOut(infos.flatMap((info) => info.definitions));
    const rangesOf = (space: Space): AddressIndex<SymbolInfo> =>
      new AddressIndex(outer.filter(({ kind }) => kind === space));
    const lines = new Map(
      infos.flatMap((info) => info.lines).map((at) => [`${keyOf(at.address)} ${at.line} ${at.file}`, at]),
    );
    this.#ranges = { code: rangesOf('code'), data: rangesOf('data') };
    const sorted = [...lines.values()].sort((a, b) => a.line - b.line);
    this.#lines = new AddressIndex(this.#fromEntries(sorted));
    for (const symbol of all) if (!this.#byName.has(symbol.name)) this.#byName.set(symbol.name, symbol);
    this.symbols = all;
    this.functions = this.#ranges.code.items;
    this.lines = this.#lines.items;
    this.files = [...new Set(this.lines.map(({ file }) => file))].sort();
    this.globals = infos.flatMap((info) => info.globals);
  }

  /** By its name in C or in assembly. */
  find(name: string): SymbolInfo | undefined {
    return this.#byName.get(name) ?? this.#byName.get(name.replace(/^_/, ''));
  }

  /** The symbol that covers the address. `space` decides where both code and data do. */
  symbolAt(where: Where, space: Space = 'code'): SymbolMatch | undefined {
    return this.#covering(where, space) ?? this.#covering(where, space === 'code' ? 'data' : 'code');
  }

  functionAt(where: Where): SymbolInfo | undefined {
    return this.#covering(where, 'code')?.symbol;
  }

  /** `main`, or `main+0x1c`. */
  nameAt(where: Where, space: Space = 'code'): string | undefined {
    const match = this.symbolAt(where, space);
    return match && match.symbol.name + (match.offset ? `+0x${match.offset.toString(16)}` : '');
  }

  /** The line whose code holds the address. Of several that begin at one address, the last has the code. */
  lineAt(where: Where): LineEntry | undefined {
    const owner = this.#covering(where, 'code');
    const start = owner && keyOf(owner.symbol.address);
    const key = owner ? start! + owner.offset : keysOf(where)[0];
    const entry = this.#lines.floor(key);
    return entry && keyOf(entry.address) >= (start ?? key) ? entry : undefined;
  }

  /** Where each stretch of that line begins. A line with no code stands for the next one that has some. */
  addressesOfLine(file: string, line: number): LineEntry[] {
    const files = new Set(this.files.filter((known) => sameFile(known, file)));
    const later = this.lines.filter((entry) => files.has(entry.file) && entry.line >= line);
    const nearest = later.reduce((least, entry) => Math.min(least, entry.line), Infinity);
    return later.filter((entry) => entry.line === nearest);
  }

  /** A variable by name: one of the function at `where`, or else a global. */
  variable(name: string, where?: Where): Variable | undefined {
    const locals = where === undefined ? [] : (this.functionAt(where)?.locals ?? []);
    const named = (variable: Variable): boolean => variable.name === name;
    return locals.find(named) ?? this.globals.find(named);
  }

  /** `main+0x9 at main.c:44`, as far as that is known. */
  label(where: Where, space: Space = 'code'): string | undefined {
    const [name, line] = [this.nameAt(where, space), space === 'code' ? this.lineAt(where) : undefined];
    return name && (line ? `${name} at ${line.file}:${line.line}` : name);
  }

  /** `0x0287 <main+0x9 at main.c:44>`, or the address alone. */
  describe(where: Where, space: Space = 'code'): string {
    const label = this.label(where, space);
    return addressText(typeof where === 'number' ? { logical: where } : where) + (label ? ` <${label}>` : '');
  }

  /** Takes `0x205`, `f8:e205`, `phys:0x80000`, `main`, `main+4` or `main.c:12`. Throws an InputError. */
  resolve(text: string): Address {
    return resolveAddress(this, text);
  }

  /** SDCC gives both ends of a function on one line the same label, and only the end's address is kept. */
  #fromEntries(lines: readonly LineEntry[]): LineEntry[] {
    const owners = lines.map(({ address }) => this.functionAt(address));
    const counts = new Map<SymbolInfo | undefined, number>();
    for (const owner of owners) counts.set(owner, (counts.get(owner) ?? 0) + 1);
    return lines.map((entry, at) => {
      const owner = owners[at];
      const isAtEnd = owner && keyOf(owner.address) + owner.size - keyOf(entry.address) <= LONGEST_RETURN;
      return isAtEnd && counts.get(owner) === 1 ? { ...entry, address: owner.address } : entry;
    });
  }

  #covering(where: Where, space: Space): SymbolMatch | undefined {
    for (const key of keysOf(where)) {
      const symbol = this.#ranges[space].floor(key);
      const offset = symbol ? key - keyOf(symbol.address) : 0;
      if (symbol && offset < symbol.size) return { symbol, offset };
    }
    return undefined;
  }
}
