// The symbols and the sources of an image on disk, less what is left from another build.
import { readFileSync } from 'node:fs';
import { InputError } from '../common/errors';
import { parseFirmware } from '../firmware/formats/firmware';
import { flatten } from '../firmware/formats/image';
import { type SymbolFile, SymbolTable } from '../tools/debug/symbols';
import { PHYSICAL_SIZE } from '../tools/debug/symbols/address';
import { disagreement, imageMisfit, initialiserOf, strayLine } from '../tools/debug/symbols/fit';
import type { DebugInfo } from '../tools/debug/symbols/model';
import { parseSymbolFile } from '../tools/debug/symbols/parse';
import { SourceFiles } from './source-files';
import { findSymbolFiles, readSymbolFiles, writtenAt } from './symbol-files';

export interface SymbolChoice {
  /** Replaces the search. A file that is named here is never left out, and one that is bad is an error. */
  readonly symbols?: readonly string[];
  readonly sourceDir?: readonly string[];
}

export interface ProgramSymbols {
  readonly table: SymbolTable;
  readonly sources: SourceFiles;
  /** Those that went into the table. */
  readonly files: readonly SymbolFile[];
  /** Why one of those seems to be of another build. */
  readonly doubt?: string;
}

interface Parsed {
  readonly file: SymbolFile;
  readonly info: DebugInfo;
  readonly table: SymbolTable;
  readonly time: number;
}

/** A linker writes its files together. One that is this much older than another was left by an earlier build. */
const STALE_MS = 60_000;

function imageBytes(path: string): Uint8Array | undefined {
  // A pipe cannot be read again, and a board that boots has no image.
  if (writtenAt(path) === undefined) return undefined;
  try {
    const { chunks } = parseFirmware(readFileSync(path), path);
    return flatten({ chunks: chunks.filter(({ address }) => address < PHYSICAL_SIZE) });
  } catch {
    return undefined;
  }
}

/** Why each file seems to be of another build. */
function findStale(parsed: readonly Parsed[], imagePath: string, named: boolean): Map<Parsed, string> {
  const image = parsed.length > 0 ? imageBytes(imagePath) : undefined;
  const stale = new Map<Parsed, string>();
  for (const each of parsed) {
    const sized = new Set(each.info.definitions.filter(({ size }) => size).map(({ name }) => name));
    const sign = image && imageMisfit(each.table, image, sized);
    if (sign) stale.set(each, `does not match ${imagePath}: ${sign}`);
  }
  const [newest, ...older] = parsed.filter((each) => !stale.has(each)).sort((a, b) => b.time - a.time);
  for (const each of older) {
    const stray = strayLine(each.info, newest.info);
    const symbol = disagreement(each.table, newest.table) ?? (stray && each.table.functionAt(stray.address));
    // A linker's list that has passed the test of the start-up code is sure about code, whatever the dates say.
    const isSure = symbol?.kind === 'code' && initialiserOf(each.table) && !initialiserOf(newest.table);
    const [loser, winner] = isSure ? [newest, each] : [each, newest];
    if (symbol)
      stale.set(loser, `is stale: it does not match ${winner.file.name} on where ${symbol.name} is`);
    else if (!named && newest.time - each.time > STALE_MS)
      stale.set(each, `is stale: it is older than ${newest.file.name}`);
  }
  return stale;
}

/** Reads the files now, and parses them when the result is first called. */
export async function openSymbols(
  imagePath: string,
  { symbols: named, sourceDir }: SymbolChoice,
  warn: (message: string) => void,
): Promise<{ paths: readonly string[]; load(): ProgramSymbols }> {
  const passOver = (error: unknown): [] => {
    if (named || !(error instanceof InputError)) throw error;
    warn(`${error.message}; going on without it`);
    return [];
  };
  const paths = named ?? findSymbolFiles(imagePath);
  const files = (await Promise.all(paths.map((path) => readSymbolFiles([path]).catch(passOver)))).flat();

  const parse = (file: SymbolFile): Parsed[] => {
    try {
      const info = parseSymbolFile(file);
      return [{ file, info, table: new SymbolTable([info]), time: writtenAt(file.name) ?? 0 }];
    } catch (error) {
      return passOver(error);
    }
  };
  const build = (): ProgramSymbols => {
    const parsed = files.flatMap(parse);
    const stale = findStale(parsed, imagePath, named !== undefined);
    // With nothing better, doubtful symbols are more use than none.
    const keepsAll = named !== undefined || stale.size === parsed.length;
    for (const [{ file }, why] of stale)
      warn(`${file.name} ${why}${keepsAll ? '' : '; going on without it'}`);
    const kept = parsed.filter((each) => keepsAll || !stale.has(each));
    const table = kept.length === 1 ? kept[0].table : new SymbolTable(kept.map(({ info }) => info));
    const sources = new SourceFiles(table, imagePath, sourceDir);
    const [doubt] = kept.flatMap((each) => (stale.has(each) ? `${each.file.name} ${stale.get(each)}` : []));
    return { table: sources.symbols, sources, files: kept.map(({ file }) => file), doubt };
  };
  let loaded: ProgramSymbols | undefined;
  return { paths: files.map(({ name }) => name), load: () => (loaded ??= build()) };
}
