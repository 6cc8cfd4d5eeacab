import { XPC_WINDOW } from '../../../../as-core/layout';
import { InputError } from '../../../common/errors';
import { fromLinker, fromPhysical, offsetAddress, PHYSICAL_SIZE } from './address';
import type { Address, LineEntry, SymbolInfo } from './model';
import { bestFiles } from './source-names';

/** What an address can be looked up in. */
interface Names {
  readonly symbols: readonly SymbolInfo[];
  readonly lines: readonly LineEntry[];
  readonly files: readonly string[];
  find(name: string): SymbolInfo | undefined;
  addressesOfLine(file: string, line: number): readonly LineEntry[];
  lacksStatements(where: Address): boolean;
  nameAt(where: Address): string | undefined;
}

const NUMBER = String.raw`(0x[\da-f]+|\d+)`;
const PLAIN = new RegExp(`^(phys:)?${NUMBER}$`, 'i');
const WITH_OFFSET = new RegExp(`^(.*[^\\s])\\s?([-+])\\s?${NUMBER}$`, 'i');
const FAR = /^(?:0x)?([\da-f]{1,2}):(?:0x)?([\da-f]{1,4})$/i;
const FILE_LINE = /^(.+):(\d+)$/;
const QUOTED_FILE = /^(["'])(.+?)(?:\1(:\d+)|(:\d+)\1)$/;

/** As GDB, it takes a file's name in quotes. */
export const unquoted = (text: string): string => text.trim().replace(QUOTED_FILE, '$2$3$4');

const FORMS = 'Write 0x1234, XPC:ADDRESS, phys:0x12345, a symbol or FILE:LINE';
const MAX_LENGTH = 4096;

/** Refuses a line that may lie inside a function whose statements are unknown. */
function requireStatements(table: Names, file: string, line: number): void {
  const earlier = table.lines.filter((entry) => entry.file === file && entry.line <= line);
  const last = earlier.reduce((a, b) => (b.line > a.line ? b : a), earlier[0]);
  if (!last || last.line === line || !table.lacksStatements(last.address)) return;
  throw new InputError(
    `The address of ${file}:${line} is unknown: of ${table.nameAt(last.address)}, only the first line is known, ${last.line}. ` +
      'Dynamic C lists the statements of debug functions in its .brk file, which belongs beside the image',
  );
}

function resolveLine(table: Names, asked: string, line: number): Address {
  if (table.lines.length === 0)
    throw new InputError(`${asked}:${line} needs line numbers, which SDCC writes with --debug`);
  const [file, ...others] = bestFiles(table.files, asked);
  if (file === undefined)
    throw new InputError(
      `No source file is named ${asked}. There are: ${table.files.slice(0, 20).join(', ')}`,
    );
  if (others.length > 0) throw new InputError(`${asked} could be ${[file, ...others].join(' or ')}`);
  requireStatements(table, file, line);
  const [first] = table.addressesOfLine(file, line);
  if (!first) throw new InputError(`${asked} has no code from line ${line} on`);
  return first.address;
}

function resolveTerm(table: Names, text: string): Address {
  const symbol = table.find(text);
  if (symbol) return symbol.address;
  let match: RegExpExecArray | null;
  if ((match = PLAIN.exec(text))) {
    const value = Number(match[2]);
    if (value >= PHYSICAL_SIZE) throw new InputError(`${text} is beyond the last physical address, 0xFFFFF`);
    return match[1] ? fromPhysical(value) : fromLinker(value);
  }
  if ((match = FAR.exec(text))) {
    const [xpc, logical] = [parseInt(match[1], 16), parseInt(match[2], 16)];
    if (logical < XPC_WINDOW) throw new InputError(`${text} is outside the XPC window, 0xE000 to 0xFFFF`);
    return { logical, xpc };
  }
  if ((match = FILE_LINE.exec(text))) return resolveLine(table, match[1], Number(match[2]));
  const cause = table.symbols.length > 0 ? 'No symbol is named' : 'No symbols are loaded, so there is no';
  throw new InputError(`${cause} "${text}". ${FORMS}`);
}

export function resolveAddress(table: Names, input: string): Address {
  if (typeof input !== 'string' || input.length > MAX_LENGTH)
    throw new InputError(`Not an address. ${FORMS}`);
  const text = unquoted(input);
  const [, term, sign, offset] = WITH_OFFSET.exec(text) ?? [];
  if (term === undefined) return resolveTerm(table, text);
  if (Number(offset) >= PHYSICAL_SIZE) throw new InputError(`The offset in ${text} is larger than memory`);
  return offsetAddress(resolveTerm(table, term), Number(offset) * (sign === '-' ? -1 : 1));
}
