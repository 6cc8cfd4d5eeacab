// The opcodes of the AT45DB family.

/** What happens to each byte after the opcode, the address and the dummy bytes. */
export type Transfer = 'status' | 'id' | 'readBuffer' | 'writeBuffer' | 'readPage' | 'readArray';

/** What happens as the select rises. */
export type Operation =
  | 'load'
  | 'compare'
  | 'program'
  | 'eraseAndProgram'
  | 'rewrite'
  | 'erasePage'
  | 'eraseBlock'
  | 'eraseSector'
  | 'eraseChip'
  | 'sleep'
  | 'wake';

export interface At45Command {
  readonly transfer?: Transfer;
  readonly operation?: Operation;
  /** 0 or 1, if it uses one of the two buffers. */
  readonly buffer?: number;
  readonly hasAddress: boolean;
  readonly dummyBytes: number;
}

type Row = [opcodes: number[], Partial<At45Command>];

const forEachBuffer = (opcodes: [number, number], command: Row[1]): Row[] =>
  opcodes.map((opcode, buffer) => [[opcode], { ...command, buffer }]);

/** Where there are two for one command, the second is that of the first chips. */
const ROWS: readonly Row[] = [
  [[0xd7, 0x57], { transfer: 'status', hasAddress: false }],
  [[0x9f], { transfer: 'id', hasAddress: false }],
  [[0xd2, 0x52], { transfer: 'readPage', dummyBytes: 4 }],
  [[0xe8, 0x68], { transfer: 'readArray', dummyBytes: 4 }],
  [[0x0b], { transfer: 'readArray', dummyBytes: 1 }],
  [[0x03], { transfer: 'readArray' }],
  ...forEachBuffer([0xd4, 0xd6], { transfer: 'readBuffer', dummyBytes: 1 }),
  ...forEachBuffer([0x54, 0x56], { transfer: 'readBuffer', dummyBytes: 1 }),
  ...forEachBuffer([0xd1, 0xd3], { transfer: 'readBuffer' }),
  ...forEachBuffer([0x84, 0x87], { transfer: 'writeBuffer' }),
  ...forEachBuffer([0x82, 0x85], { transfer: 'writeBuffer', operation: 'eraseAndProgram' }),
  ...forEachBuffer([0x83, 0x86], { operation: 'eraseAndProgram' }),
  ...forEachBuffer([0x88, 0x89], { operation: 'program' }),
  ...forEachBuffer([0x53, 0x55], { operation: 'load' }),
  ...forEachBuffer([0x60, 0x61], { operation: 'compare' }),
  ...forEachBuffer([0x58, 0x59], { operation: 'rewrite' }),
  [[0x81], { operation: 'erasePage' }],
  [[0x50], { operation: 'eraseBlock' }],
  [[0x7c], { operation: 'eraseSector' }],
  [[0xc7], { operation: 'eraseChip' }],
  [[0xb9], { operation: 'sleep', hasAddress: false }],
  [[0xab], { operation: 'wake', hasAddress: false }],
];

/** What follows C7 in place of an address. */
export const CHIP_ERASE_KEY = 0x94809a;

export const AT45_COMMANDS: ReadonlyMap<number, At45Command> = new Map(
  ROWS.flatMap(([opcodes, command]) =>
    opcodes.map((opcode) => [opcode, { hasAddress: true, dummyBytes: 0, ...command }] as const),
  ),
);
