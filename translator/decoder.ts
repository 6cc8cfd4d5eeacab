import { EXTERNAL_IO, INTERNAL_IO, MAX_PREFIXES } from '../as-core/layout';
import { CB, DD, FD, type Instruction, PREFIX_CLOCKS, PREFIXES } from './instructions/definition';
import { INSTRUCTIONS, OPCODE_MAP, OPCODE_PAGES } from './instructions/table';
import { traitsOf } from './instructions/traits';

/** An instruction with its prefixes and operands. */
export interface Decoded {
  /** Its row in INSTRUCTIONS, or -1 for an undefined opcode. */
  readonly index: number;
  readonly address: number;
  /** With prefixes. For an undefined opcode, the bytes that were needed to tell. */
  readonly length: number;
  readonly prefixCount: number;
  readonly altd: boolean;
  /** The last I/O prefix wins. */
  readonly io: 'IOI' | 'IOE' | null;
  /** The operand bytes, the first lowest. */
  readonly operand: number;
}

const PAGE_OF_BYTE = new Uint8Array(256);
OPCODE_PAGES.forEach((lead, page) => lead.length === 1 && (PAGE_OF_BYTE[lead[0]] = page));
const indexedBitPage = (lead: number): number => OPCODE_PAGES.findIndex(([a, b]) => a === lead && b === CB);

/** `byteAt` takes logical addresses. */
export function decode(byteAt: (address: number) => number, address: number, is3000A: boolean): Decoded {
  let length = 0;
  let altd = false;
  let io: Decoded['io'] = null;
  let operand = 0;

  let opcode = byteAt((address + length++) & 0xffff);
  for (; length <= MAX_PREFIXES; opcode = byteAt((address + length++) & 0xffff)) {
    if (opcode === PREFIXES.ALTD) altd = true;
    else if (opcode === PREFIXES.IOI) io = 'IOI';
    else if (opcode === PREFIXES.IOE) io = 'IOE';
    else break;
  }
  const prefixCount = length - 1;

  const lead = opcode;
  let page = PAGE_OF_BYTE[lead] ?? 0;
  if (page !== 0) opcode = byteAt((address + length++) & 0xffff);
  if ((lead === DD || lead === FD) && opcode === CB) {
    page = indexedBitPage(lead);
    operand = byteAt((address + length++) & 0xffff);
    opcode = byteAt((address + length++) & 0xffff);
  }

  let index = OPCODE_MAP[page * 256 + opcode];
  if (index >= 0 && !is3000A && INSTRUCTIONS[index].only3000A) index = -1;
  if (index >= 0) {
    const end = prefixCount + INSTRUCTIONS[index].encoding.length;
    for (let shift = 0; length < end; shift += 8) operand |= byteAt((address + length++) & 0xffff) << shift;
  }
  return { index, address, length, prefixCount, altd, io, operand };
}

export const instructionOf = (decoded: Decoded): Instruction => INSTRUCTIONS[decoded.index];

/** INTERNAL_IO or EXTERNAL_IO, or 0 if it makes no I/O access. */
export function ioSpaceOf(decoded: Decoded): number {
  if (decoded.io === null || !traitsOf(instructionOf(decoded)).takesIo) return 0;
  return decoded.io === 'IOI' ? INTERNAL_IO : EXTERNAL_IO;
}

export const nextAddress = ({ address, length }: Decoded): number => (address + length) & 0xffff;

/** With prefixes, for a condition that holds, before any pass of a block move, and with no wait states. */
export const baseClocks = (decoded: Decoded): number =>
  instructionOf(decoded).clocks + PREFIX_CLOCKS * decoded.prefixCount;

/** Where a jump or call goes, if the instruction itself says. */
export function staticTarget(decoded: Decoded): number | null {
  const { flow, encoding } = instructionOf(decoded);
  if (flow === undefined) return null;
  if (encoding.includes('e')) return (nextAddress(decoded) + ((decoded.operand << 24) >> 24)) & 0xffff;
  return encoding.includes('m') ? decoded.operand & 0xffff : null;
}
