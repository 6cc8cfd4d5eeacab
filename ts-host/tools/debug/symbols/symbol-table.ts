import { addressText, keyOf } from './address';
import type { Address, DebugInfo, LineEntry, SymbolInfo, Variable } from './model';
import { AddressIndex, layOut } from './ranges';
import { resolveAddress } from './resolve';
import { bestFiles, shortNames, withPaths } from './source-names';

export { sameFile } from './source-names';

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
  readonly #infos: readonly DebugInfo[];
  readonly #recordedPaths = new Map<string, string>();
  /** By the key of their address: the functions whose only known line is their first, and each one's module. */
  readonly #unlined = new Set<number>();
  readonly #modules = new Map<number, string>();

  /** @internal */
  constructor(infos: readonly DebugInfo[] = [], renames: ReadonlyMap<string, string> = new Map()) {
    const definitions = infos.flatMap((info) => info.definitions);
    const { all, outer } = layOut(definitions);
    const rangesOf = (space: Space): AddressIndex<SymbolInfo> =>
      new AddressIndex(outer.filter(({ kind }) => kind === space));
    this.#infos = infos;
    this.#ranges = { code: rangesOf('code'), data: rangesOf('data') };
    for (const { address, module } of definitions) if (module) this.#modules.set(keyOf(address), module);
    this.#lines = new AddressIndex(this.#fromEntries(this.#withoutEarlyEnds(this.#mergeLines(renames))));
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
    const files = new Set(bestFiles(this.files, file));
    const later = this.lines.filter((entry) => files.has(entry.file) && entry.line >= line);
    const nearest = later.reduce((least, entry) => Math.min(least, entry.line), Infinity);
    return later.filter((entry) => entry.line === nearest);
  }

  /** A variable by name: one of the function at `where`, a static of its file, or else a global. */
  variable(name: string, where?: Where): Variable | undefined {
    const named = (variable: Variable): boolean => variable.name === name;
    const owner = where === undefined ? undefined : this.functionAt(where);
    const module = owner && this.#modules.get(keyOf(owner.address));
    const globals = this.globals.filter(named);
    const ofModule = (wanted?: string): Variable | undefined =>
      globals.find((each) => each.module === wanted);
    return owner?.locals.find(named) ?? ofModule(module) ?? ofModule(undefined) ?? globals[0];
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

  /** @internal Whether the address is in a function of which only the first line is known. */
  lacksStatements(where: Where): boolean {
    const owner = this.functionAt(where);
    return owner !== undefined && this.#unlined.has(keyOf(owner.address));
  }

  /** @internal Where one of `files` was when it was compiled, if the debug files say. */
  recordedPath(file: string): string | undefined {
    return this.#recordedPaths.get(file);
  }

  /** @internal The same table with other names for some of its files. */
  renamed(renames: ReadonlyMap<string, string>): SymbolTable {
    return new SymbolTable(this.#infos, renames);
  }

  #mergeLines(renames: ReadonlyMap<string, string>): LineEntry[] {
    const infos = this.#infos;
    const ownerKeys = (entriesOnly: boolean): number[] =>
      infos
        .flatMap((info) => (info.entriesOnly === entriesOnly ? info.lines : []))
        .map(({ address }) => keyOf(this.functionAt(address)?.address ?? address));
    for (const key of ownerKeys(true)) this.#unlined.add(key);
    if (this.#unlined.size > 0) for (const key of ownerKeys(false)) this.#unlined.delete(key);

    // Dynamic C lists a constant's definition as a statement.
    const isCode = ({ address }: LineEntry): boolean => this.symbolAt(address)?.symbol.kind !== 'data';
    const stated = infos.flatMap((info) => info.lines).filter(isCode);
    const lines = withPaths(infos, stated, ({ address }) => this.functionAt(address)?.name);
    const names = shortNames(lines.map(({ file }) => file));
    const recorded = new Set(infos.flatMap((info) => [...info.paths.values()]));
    const merged = new Map<string, LineEntry>();
    for (const { file: path, line, address } of lines) {
      const file = renames.get(names.get(path)!) ?? names.get(path)!;
      if (recorded.has(path)) this.#recordedPaths.set(file, path);
      merged.set(`${keyOf(address)} ${line} ${file}`, { file, line, address });
    }
    return [...merged.values()].sort((a, b) => a.line - b.line);
  }

  /** SDCC labels the top of a `for (;;)` that ends a function with the function's last line too. */
  #withoutEarlyEnds(lines: readonly LineEntry[]): LineEntry[] {
    const byOwner = new Map<SymbolInfo, LineEntry[]>();
    for (const entry of lines) {
      const owner = this.functionAt(entry.address);
      if (owner) (byOwner.get(owner) ?? byOwner.set(owner, []).get(owner)!).push(entry);
    }
    const early = new Set<LineEntry>();
    // They come in the order of their lines.
    for (const entries of byOwner.values()) {
      const { line: last, file } = entries.at(-1)!;
      const ends = entries.filter((entry) => entry.line === last && entry.file === file);
      const body = entries.filter(({ line }) => line < last).map(({ address }) => keyOf(address));
      for (const end of ends.length > 1 ? ends : []) {
        const key = keyOf(end.address);
        if (body.includes(key) && body.some((other) => other > key)) early.add(end);
      }
    }
    return lines.filter((entry) => !early.has(entry));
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
