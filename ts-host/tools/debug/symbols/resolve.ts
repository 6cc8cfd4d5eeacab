import { XPC_WINDOW } from '../../../../as-core/layout';
import { InputError } from '../../../common/errors';
import { fromLinker, fromPhysical, offsetAddress, PHYSICAL_SIZE } from './address';
import type { Address, SymbolInfo } from './model';

/** What an address can be looked up in. */
interface Names {
  readonly symbols: readonly SymbolInfo[];
  readonly lines: readonly unknown[];
  readonly files: readonly string[];
  find(name: string): SymbolInfo | undefined;
  addressesOfLine(file: string, line: number): readonly { address: Address }[];
}

const NUMBER = String.raw`(0x[\da-f]+|\d+)`;
const PLAIN = new RegExp(`^(phys:)?${NUMBER}$`, 'i');
const WITH_OFFSET = new RegExp(`^(.*[^\\s])\\s?([-+])\\s?${NUMBER}$`, 'i');
const FAR = /^(?:0x)?([\da-f]{1,2}):(?:0x)?([\da-f]{1,4})$/i;
const FILE_LINE = /^(.+):(\d+)$/;
const FORMS = 'Write 0x1234, XPC:ADDRESS, phys:0x12345, a symbol or FILE:LINE';
const MAX_LENGTH = 4096;

function resolveLine(table: Names, file: string, line: number): Address {
  const [first] = table.addressesOfLine(file, line);
  if (first) return first.address;
  if (table.lines.length === 0)
    throw new InputError(`${file}:${line} needs line numbers, which SDCC writes with --debug`);
  if (table.addressesOfLine(file, 0).length > 0)
    throw new InputError(`${file} has no code from line ${line} on`);
  throw new InputError(`No source file is named ${file}. There are: ${table.files.slice(0, 20).join(', ')}`);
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
  const text = input.trim();
  const [, term, sign, offset] = WITH_OFFSET.exec(text) ?? [];
  if (term === undefined) return resolveTerm(table, text);
  if (Number(offset) >= PHYSICAL_SIZE) throw new InputError(`The offset in ${text} is larger than memory`);
  return offsetAddress(resolveTerm(table, term), Number(offset) * (sign === '-' ? -1 : 1));
}
