// The instruction table's rows, as the fuzzer draws and counts them.
import { decode, type Decoded } from '../../../translator/decoder';
import { mnemonicText } from '../../../translator/disassembler';
import { type Instruction, PREFIXES } from '../../../translator/instructions/definition';
import { INSTRUCTIONS } from '../../../translator/instructions/table';
import { hex, hexBytes } from '../../common/hex';
import type { Tally } from './mode';

/** `operand` holds the operand bytes in the order in which they are fetched, lowest first. */
export function encode({ encoding }: Instruction, operand = 0): number[] {
  let taken = 0;
  return encoding.map((byte) => (typeof byte === 'number' ? byte : (operand >> (8 * taken++)) & 0xff));
}

const ROWS = new Map(INSTRUCTIONS.toReversed().map((row) => [row.mnemonic, row]));

/** The bytes of a row of the table, named by its mnemonic with any prefixes in front. */
export function bytesOf(text: string, operand = 0): number[] {
  const [first, ...rest] = text.split(' ');
  if (first in PREFIXES)
    return [PREFIXES[first as keyof typeof PREFIXES], ...bytesOf(rest.join(' '), operand)];
  return encode(ROWS.get(text)!, operand);
}

/** The register pair in a mnemonic's brackets, or `mn`. */
export const pointerOf = ({ mnemonic }: Instruction): string | undefined => /\((\w\w)/.exec(mnemonic)?.[1];

export const decodeBytes = (bytes: readonly number[]): Decoded => decode((at) => bytes[at] ?? 0, 0, true);

/** One line for each instruction, with its address and bytes. */
export function listing(bytes: readonly number[], address: number, is3000A = true): string[] {
  const byteAt = (at: number): number => bytes[(at - address) & 0xffff] ?? 0;
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const decoded = decode(byteAt, (address + offset) & 0xffff, is3000A);
    const own = hexBytes(bytes.slice(offset, (offset += decoded.length)));
    lines.push(`${hex(decoded.address, 4)}  ${own.padEnd(15)} ${mnemonicText(decoded, { byteAt })}`);
  }
  return lines;
}

const MOST_NAMED = 40;

/** Says which of the rows have no `${kind} ${index}` in the tally. */
export function rowsMissing(
  tally: Tally,
  kind: string,
  applies: (row: Instruction) => boolean = () => true,
): string {
  const missing = INSTRUCTIONS.filter((row, index) => applies(row) && !tally[`${kind} ${index}`]);
  const names = missing.slice(0, MOST_NAMED).map(({ mnemonic }) => mnemonic);
  if (missing.length > MOST_NAMED) names.push('...');
  const total = INSTRUCTIONS.filter(applies).length;
  return `Table entries never ${kind}: ${missing.length} of ${total}${names.length > 0 ? ` (${names.join('; ')})` : ''}`;
}
