// The instruction table in the form that the interpreter decodes by.
import * as L from '../../as-core/layout';
import { CB, ED, PREFIX_CLOCKS, PREFIXES } from '../instructions/definition';
import { probeKindOf } from '../instructions/probe-kinds';
import { INSTRUCTIONS, NOP, OPCODE_MAP, OPCODE_PAGES, RST28 } from '../instructions/table';
import { traitsOf } from '../instructions/traits';
import { hasHandler } from './block-runner';

function entryFor(index: number): number {
  if (index < 0) return 0;
  const instruction = INSTRUCTIONS[index];
  const { encoding, clocks, repeat, copies } = instruction;
  // An operand in front of the last opcode byte has been fetched by the time that the entry is known.
  const operandsLeft = encoding.length - 1 - encoding.findLastIndex((byte) => typeof byte === 'number');
  return (
    index |
    ((clocks - (repeat?.last ?? 0)) << L.ENTRY_CLOCKS_SHIFT) |
    (operandsLeft << L.ENTRY_OPERANDS_SHIFT) |
    (instruction.privileged ? L.ENTRY_PRIVILEGED : 0) |
    (instruction.only3000A ? L.ENTRY_3000A : 0) |
    (instruction.flow ? L.ENTRY_ENDS_BLOCK : 0) |
    (traitsOf(instruction).setsXpc ? L.ENTRY_SETS_XPC : 0) |
    (hasHandler(instruction) && !instruction.only3000A && instruction !== RST28 ? L.ENTRY_IN_SKETCHES : 0) |
    (probeKindOf(instruction) << L.ENTRY_PROBE_SHIFT) |
    (repeat ? L.ENTRY_REPEATS : 0) |
    (copies === 'up' ? L.ENTRY_COPIES_UP : 0) |
    (copies === 'down' ? L.ENTRY_COPIES_DOWN : 0) |
    (traitsOf(instruction).isPlainJump ? L.ENTRY_PLAIN_JUMP : 0)
  );
}

const pageOf = (...lead: number[]): number => OPCODE_PAGES.findIndex((page) => page.join() === lead.join());

export function opcodesSource(): string {
  const bytes = { ...PREFIXES, CB, NOP: NOP.encoding[0], RST28: RST28.encoding[0] };
  const { access, rest } = INSTRUCTIONS.find(({ copies }) => copies)!.repeat!;
  const constants = Object.entries({
    ...bytes,
    PREFIX_CLOCKS,
    PAGE_ED: pageOf(ED),
    COPY_PASS_CLOCKS: access + rest,
  });
  const pageAfter = Array.from({ length: 256 }, (_, byte) => Math.max(0, pageOf(byte)));
  const indexedBitPages = OPCODE_PAGES.map((lead) => Math.max(0, pageOf(...lead, CB)));
  return `
${constants.map(([name, value]) => `export const ${name} = ${value};`).join('\n')}

export const OPCODE_TABLE = memory.data<i32>([${Array.from(OPCODE_MAP, entryFor)}]);
const PAGE_AFTER = memory.data<u8>([${pageAfter}]);
const INDEXED_BIT_PAGES = memory.data<u8>([${indexedBitPages}]);

export function pageAfter(byte: i32): i32 {
  return load<u8>(PAGE_AFTER + byte);
}

export function indexedBitPageAfter(page: i32): i32 {
  return load<u8>(INDEXED_BIT_PAGES + page);
}
`;
}
