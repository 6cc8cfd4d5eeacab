import { InputError } from '../../../common/errors';
import { decodeText } from '../../../common/text-file';
import { BRK_SIGN, parseDynamicCBrk } from './dynamic-c-brk';
import { parseDynamicCMap } from './dynamic-c-map';
import type { DebugInfo } from './model';
import { parseCdb } from './sdcc-cdb';
import { parseNoi, parseSdccMap } from './sdcc-linker';
import { SymbolTable } from './symbol-table';

export interface SymbolFile {
  /** Its path: for messages, and for the paths in it. The format is told from the contents. */
  readonly name: string;
  readonly contents: string | Uint8Array;
}

const MAX_MEGABYTES = 32;
/** A structure's record is one line, and may be long. No other is. */
const MAX_STRUCTURE_LINE = 100_000;
const MAX_LINE = 1000;
const ABSOLUTE = /^([a-z]:)?[\\/]/i;

const FORMATS: readonly [sign: RegExp, parse: (lines: Iterable<string>) => DebugInfo][] = [
  [/^(?:[SFL]:X?(?:G|[FLCA][^$]*)\$|M:\w+$)/, parseCdb],
  [/^(?:DEFS?|S?FUNC)\s+\S+\s+(?:\w+:)?0x/i, parseNoi],
  [/^ASxxxx Linker|^Area\s+Addr\s|\d\. bytes \(/, parseSdccMap],
  [/^\/\/.*(?:segment|function|global)|^Root Code\s/i, parseDynamicCMap],
  [BRK_SIGN, parseDynamicCBrk],
];

function* linesOf(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\r\n]+/g)) {
    const content = line.trim();
    if (content && content.length <= (content.startsWith('T:') ? MAX_STRUCTURE_LINE : MAX_LINE))
      yield content;
  }
}

export function parseSymbolFile({ name, contents }: SymbolFile): DebugInfo {
  if (typeof contents !== 'string' && !(contents instanceof Uint8Array))
    throw new InputError(`${name}: the contents must be a string or a Uint8Array`);
  if (contents.length > MAX_MEGABYTES << 20)
    throw new InputError(`${name}: a symbol file cannot be larger than ${MAX_MEGABYTES} MB`);
  const text = typeof contents === 'string' ? contents : decodeText(contents);
  for (const line of linesOf(text)) {
    const parse = FORMATS.find(([sign]) => sign.test(line))?.[1];
    if (!parse) continue;
    const info = parse(linesOf(text));
    const folder = String(name).replace(/[^\\/]*$/, '');
    for (const [source, path] of info.paths) if (!ABSOLUTE.test(path)) info.paths.set(source, folder + path);
    // A program with no debug code has an empty list of statements.
    if (info.definitions.length + info.lines.length > 0 || /^a total of 0 /.test(line)) return info;
    throw new InputError(`${name}: it holds no symbol with an address`);
  }
  throw new InputError(`${name}: it is not SDCC's .map, .noi or .cdb, nor Dynamic C's .map or .brk`);
}

/**
 * Merges the files into one table. Lines that are not understood are passed over. A file with none that is
 * throws an InputError, or with `onBadFile` is left out.
 */
export function parseSymbols(
  files: readonly SymbolFile[],
  onBadFile?: (error: InputError) => void,
): SymbolTable {
  if (!Array.isArray(files)) throw new InputError('files must be an array of { name, contents }');
  const infos = files.flatMap((file: SymbolFile) => {
    try {
      return [parseSymbolFile(file)];
    } catch (error) {
      if (!onBadFile || !(error instanceof InputError)) throw error;
      onBadFile(error);
      return [];
    }
  });
  return new SymbolTable(infos);
}
