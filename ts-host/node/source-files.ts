import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { sourceLikeness, sourceMisfit } from '../tools/debug/symbols/fit';
import { baseNameOf, bestFiles, sameFile, shortNames } from '../tools/debug/symbols/source-names';
import type { SymbolTable } from '../tools/debug/symbols';
import { writtenAt } from './symbol-files';

/** A search below a folder goes this deep, and all searches together open this many folders. */
const SEARCH_DEPTH = 4;
const SEARCHED_FOLDERS = 1000;
const MAX_SOURCE_BYTES = 16 << 20;
/** A checkout or a copy writes its files at nearly one time, in any order. */
const SAME_TIME_MS = 3000;

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/** Finds the source files that the symbols name. */
export class SourceFiles {
  /** With the names that the files have on disk, where the debug files garble them. */
  readonly symbols: SymbolTable;

  private readonly folders: string[];
  private readonly paths = new Map<string, string | undefined>();
  private readonly texts = new Map<string, readonly string[] | undefined>();
  private nearby: string[] | undefined;

  constructor(
    symbols: SymbolTable,
    private readonly imagePath: string,
    folders: readonly string[] = [],
  ) {
    this.folders = [...folders];
    const found = symbols.files.map((file) => this.search(symbols, file));
    const names = shortNames(symbols.files.map((file, at) => found[at] ?? file));
    const renames = new Map<string, string>();
    symbols.files.forEach((file, at) => {
      const name = names.get(found[at] ?? file)!;
      // Dynamic C's capitals are what its users know.
      if (name.toLowerCase() !== file.toLowerCase()) renames.set(file, name);
      this.paths.set(renames.get(file) ?? file, found[at]);
    });
    this.symbols = renames.size > 0 ? symbols.renamed(renames) : symbols;
  }

  pathOf(file: string): string | undefined {
    const [known = file] = bestFiles(this.symbols.files, file);
    if (!this.paths.has(known)) this.paths.set(known, this.search(this.symbols, known));
    return this.paths.get(known);
  }

  /** Undefined if the file is not to be found or read. */
  linesOf(file: string): readonly string[] | undefined {
    const path = this.pathOf(file);
    return path === undefined ? undefined : this.read(path);
  }

  /**
   * The symbols' name for a file that an editor has open, whose folder is searched from now on. Undefined if it
   * only has the name of one that was compiled.
   */
  nameOf(path: string): string | undefined {
    const { symbols } = this;
    const isThere = writtenAt(path) !== undefined;
    const real = isThere ? realpathSync(path) : path;
    const same = symbols.files.find((file) => this.pathOf(file) && realpathSync(this.pathOf(file)!) === real);
    if (same) return same;
    const lines = this.read(path);
    const fit = (file: string, text = lines): number => (text ? sourceLikeness(symbols, file, text) : 0);
    const matches = bestFiles(symbols.files, path);
    const candidates = matches.length > 0 || !lines ? matches : bestFiles(symbols.files, baseNameOf(path));
    const [file] = candidates.toSorted((a, b) => fit(b) - fit(a));
    if (file === undefined || !lines) return file ?? path;
    if (fit(file) < fit(file, this.linesOf(file) ?? lines)) return undefined;
    this.folders.unshift(dirname(path));
    this.nearby = undefined;
    for (const [name, found] of this.paths) if (found === undefined) this.paths.delete(name);
    this.paths.set(file, resolve(path));
    return file;
  }

  /** A warning for each file that has changed since it was compiled. */
  misfits(): string[] {
    const built = writtenAt(this.imagePath) ?? Infinity;
    return this.symbols.files.flatMap((file) => {
      const lines = this.linesOf(file);
      if (!lines) return [];
      const isNewer = writtenAt(this.pathOf(file)!)! > built + SAME_TIME_MS;
      const sign = sourceMisfit(this.symbols, file, lines);
      if (sign) return `${file} does not match the image: ${sign}. Build again`;
      return isNewer ? `${file} is newer than the image, and may not match it` : [];
    });
  }

  private read(path: string): readonly string[] | undefined {
    if (!this.texts.has(path)) {
      try {
        const stats = statSync(path);
        const text =
          stats.isFile() && stats.size <= MAX_SOURCE_BYTES ? readFileSync(path, 'utf8') : undefined;
        this.texts.set(path, text?.trimEnd().split(/\r\n?|\n/));
      } catch {
        return undefined;
      }
    }
    return this.texts.get(path);
  }

  /** Where the build recorded it, or else the file of that name whose contents fit best, and then the nearest. */
  private search(symbols: SymbolTable, file: string): string | undefined {
    const recorded = symbols.recordedPath(file);
    if (recorded !== undefined && writtenAt(recorded) !== undefined) return resolve(recorded);
    const name = baseNameOf(file);
    const candidates = (this.nearby ??= this.listNearby()).filter((path) => sameFile(path, name));
    if (candidates.length < 2) return candidates.find((path) => this.read(path));
    const score = (path: string): number => {
      const lines = this.read(path);
      return lines ? 2 * sourceLikeness(symbols, file, lines) + Number(sameFile(path, file)) : -1;
    };
    const scores = candidates.map(score);
    return candidates[scores.indexOf(scores.reduce((most, each) => Math.max(most, each), 0))];
  }

  /** The files in the given folders, around the image and here, and then those further down. */
  private listNearby(): string[] {
    const image = dirname(this.imagePath);
    const queue = [
      ...[...this.folders, image, '.'].map((folder) => ({ folder, depth: 0 })),
      { folder: join(image, '..'), depth: SEARCH_DEPTH },
      { folder: join(image, '..', 'src'), depth: 1 },
    ];
    const [seen, files] = [new Map<string, number>(), new Set<string>()];
    for (const { folder, depth } of queue) {
      const path = resolve(folder);
      if ((seen.get(path) ?? Infinity) <= depth) continue;
      if (seen.set(path, depth).size > SEARCHED_FOLDERS) break;
      for (const entry of entriesOf(path)) {
        if (!entry.isDirectory()) files.add(join(path, entry.name));
        else if (depth < SEARCH_DEPTH && !/^(\.|node_modules$)/.test(entry.name))
          queue.push({ folder: join(path, entry.name), depth: depth + 1 });
      }
    }
    return [...files].filter((path) => /\.(c|h|lib|s|asm|inc)$/i.test(path));
  }
}
