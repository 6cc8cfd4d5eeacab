// Idioms that compute, load and store.
import * as L from '../../../../as-core/layout';
import { type Instruction, PREFIXES } from '../../../../translator/instructions/definition';
import { INSTRUCTIONS } from '../../../../translator/instructions/table';
import { record } from '../../../../translator/instructions/traits';
import type { Dice } from '../dice';
import { bytesOf, pointerOf } from '../rows';
import type { Idiom, Writer } from './writer';

export const PAIRS = ['AF', 'BC', 'DE', 'HL', 'IX', 'IY'];
const FRAME_SIZE = 6;
const FRAME_ACCESSES = ['LD (IX+d),A', 'ADC A,(IX+d)', 'INC (IX+d)', 'LD HL,(IX+d)', 'LD (IX+d),HL'];
const STEERING_SLOTS = [L.SP, L.PC, L.XPC, L.IP, L.IIR, L.EIR, L.SU];

/** Draws a name first and then a row, or BIT, SET and RES would crowd out the rest. */
function pool(space: string | undefined, repeats = false): (dice: Dice) => Instruction {
  const byName = new Map<string, Instruction[]>();
  for (const row of INSTRUCTIONS) {
    const { written, accesses } = record(row, { altd: false, io: false });
    if (accesses[0]?.space !== space || Boolean(row.repeat) !== repeats) continue;
    if (STEERING_SLOTS.some((slot) => written.has(slot))) continue;
    const name = row.mnemonic.replace(/\b([A-EHL]|\d)\b/g, '').replace(/\b(BC|DE|HL|I[XY])\b/g, 'rr');
    byName.set(name, [...(byName.get(name) ?? []), row]);
  }
  const groups = [...byName.values()];
  const rows = groups.flat();
  return (dice) => dice.pick(dice.chance(0.5) ? rows : dice.pick(groups));
}

const registerRow = pool(undefined);
export const memoryRow = pool('data');
const physicalRow = pool('physical');
const blockMoveRow = pool('data', true);

/** Sequences that the compiler folds: byte halves, shifts, and sums that wrap. */
const FOLDING = [
  ...[
    'LD H,L',
    'LD L,H',
    'LD A,H',
    'LD A,L',
    'LD H,A',
    'LD L,A',
    'LD D,H',
    'LD E,L',
    'LD H,n',
    'LD L,n',
    'LD B,C',
  ],
  ...[
    'INC HL',
    'DEC HL',
    'INC L',
    'DEC H',
    'INC A',
    'ADD HL,HL',
    'ADD HL,DE',
    'ADD HL,SP',
    'EX DE,HL',
    'BOOL HL',
  ],
  ...[
    'AND n',
    'OR n',
    'XOR n',
    'ADD A,n',
    'SUB n',
    'CPL',
    'NEG',
    'SRL A',
    'SLA A',
    'SRA A',
    'RLCA',
    'RRCA',
    'RRA',
  ],
  ...[
    'RR HL',
    'RL DE',
    'AND HL,DE',
    'OR HL,DE',
    'LD DE,mn',
    'SBC A,A',
    'XOR A',
    'SBC HL,HL',
    'SBC HL,DE',
    'MUL',
  ],
];

function prefixes(dice: Dice): number[] {
  if (dice.chance(0.88)) return [];
  return dice.list(dice.chance(0.9) ? 1 : dice.int(2, L.MAX_PREFIXES), () => PREFIXES.ALTD);
}

const arithmetic: Idiom = (code) => {
  const { dice } = code;
  for (let left = dice.int(1, 4); left > 0; left--) {
    // With no access to redirect, an I/O prefix only costs time.
    const io = dice.chance(0.02) ? [dice.pick([PREFIXES.IOI, PREFIXES.IOE])] : prefixes(dice);
    code.row(registerRow(dice), dice.word(), io);
  }
};

const folding: Idiom = (code) => {
  for (let left = code.dice.int(2, 7); left > 0; left--) code.op(code.dice.pick(FOLDING), code.dice.word());
};

/** Points a register at data: by a constant, or by a value that the compiler cannot know. */
export function point(code: Writer, pair: string, address = code.world.dataAddress()): void {
  const { dice } = code;
  if (pair === 'BC' || pair === 'DE' || dice.chance(0.4)) return void code.op(`LD ${pair},mn`, address);
  if (code.scratch > 0 && dice.chance(0.3)) {
    code.op(`LD ${pair},mn`, dice.int(0, code.scratch - 1)).op(`ADD ${pair},SP`);
    return;
  }
  code.op('AND n', dice.pick([1, 3, 7, 0x1f])).ops('LD E,A', 'LD D,n');
  code.op(`LD ${pair},mn`, address - dice.int(0, 3)).op(`ADD ${pair},DE`);
}

/** Several accesses through the same pointers, which one guard then covers. */
const memory: Idiom = (code) => {
  const { dice, world } = code;
  const pointed = new Set<string>();
  for (let left = dice.int(1, 5); left > 0; left--) {
    const row = memoryRow(dice);
    const pair = pointerOf(row);
    for (const name of pair ? [pair] : ['HL', 'DE']) {
      if (name !== 'mn' && !pointed.has(name)) point(code, name);
      pointed.add(name);
    }
    const displacement = dice.chance(0.8) ? dice.int(-2, 3) & 0xff : dice.byte();
    const operand = row.encoding.includes('d') ? (dice.byte() << 8) | displacement : dice.word();
    code.row(row, pair === 'mn' ? world.dataAddress() : operand, prefixes(dice));
    const changed = record(row, { altd: false, io: false }).written;
    for (const name of ['BC', 'DE', 'HL', 'IX', 'IY'] as const)
      if (changed.has(L[name])) pointed.delete(name);
    if (dice.chance(0.3)) code.op(dice.pick(['INC HL', 'DEC HL', 'INC IX', 'DEC IY']));
  }
};

const physical: Idiom = (code) => {
  const { dice } = code;
  const row = physicalRow(dice);
  const address = dice.pick([0xffff, dice.word()]);
  code.op(`LD ${pointerOf(row)!.replace('mn', 'HL')},mn`, address).row(row, address);
};

const blockMove: Idiom = (code) => {
  const { dice } = code;
  point(code, 'HL');
  code.op('PUSH HL');
  point(code, 'HL');
  code.op('POP DE').op('LD BC,mn', dice.chance(0.8) ? dice.int(1, 6) : dice.scale(14, 200));
  if (dice.chance(0.2)) code.op('AND n', 7).ops('INC A', 'LD C,A');
  code.row(blockMoveRow(dice), 0, prefixes(dice));
};

/** Reads and writes the same few stack bytes by every route, so that a forwarded value can go stale. */
function touchFrame(code: Writer, size: number): void {
  const { dice, world } = code;
  const offset = dice.int(0, size - 2);
  const pair = dice.pick(['HL', 'IX', 'IY']);
  const throughHl = (): Writer => code.op(dice.pick(['LD (HL),A', 'INC (HL)', 'LD A,(HL)', 'LD (HL+d),HL']));
  const routes = [
    () => code.op(`LD (SP+n),${pair}`, offset),
    () => code.op(`LD ${pair},(SP+n)`, offset),
    () => code.op(`EX (SP),${pair}`),
    () => code.op(`POP ${dice.pick(PAIRS)}`).op(`PUSH ${dice.pick(PAIRS)}`),
    () => code.op('LD HL,mn', offset).op('ADD HL,SP') && throughHl(),
    // A pointer that has been through memory hides from the compiler that it aliases the stack.
    () => {
      code.op('LD HL,mn', offset).op('ADD HL,SP');
      code.op('LD (mn),HL', world.checksum + 2).op('LD (SP+n),IX', offset);
      code.op('LD HL,(mn)', world.checksum + 2);
      throughHl().op('LD IX,(SP+n)', offset);
    },
    () => code.body(2, size),
  ];
  dice.pick(routes)();
}

const frame: Idiom = (code) => {
  const { dice } = code;
  const words = dice.int(1, 3);
  if (dice.chance(0.3)) code.op('ADD SP,d', -2 * words);
  else for (let left = words; left > 0; left--) code.op(`PUSH ${dice.pick(PAIRS)}`);
  for (let left = dice.int(1, 6); left > 0; left--) touchFrame(code, 2 * words);
  if (dice.chance(0.2)) code.op('INC SP').op('ADD SP,d', 2 * words - 1);
  else
    for (let left = words; left > 0; left--)
      code.op(`${dice.chance(0.1) ? 'ALTD ' : ''}POP ${dice.pick(PAIRS)}`);
};

/** IX as a compiler's frame pointer, except that it does not always lie the same way from SP. */
const framePointer: Idiom = (code) => {
  const { dice, world } = code;
  code.op('PUSH IX').op('LD IX,mn', 0).op('ADD IX,SP').op('ADD SP,d', -FRAME_SIZE);
  if (dice.chance(0.7)) {
    const unmoved = code.newLabel();
    code.op('LD HL,mn', world.checksum + 20).ops('INC (HL)', 'LD A,(HL)');
    code.op('AND n', dice.pick([1, 0x0f])).op('JR NZ,e', unmoved);
    code.op('DEC IX').place(unmoved);
  }
  // Each of these ends a block, and may end the region.
  code.ops(...dice.some(['LDP HL,(HL)', 'JR e'], 0.6));
  for (let left = dice.int(1, 5); left > 0; left--) {
    code.op(dice.pick(FRAME_ACCESSES), dice.int(1 - FRAME_SIZE, -2) & 0xff);
    if (dice.chance(0.4)) code.op(dice.pick(['LD HL,(SP+n)', 'LD (SP+n),HL']), dice.int(0, FRAME_SIZE - 2));
  }
  code
    .op('LD HL,(SP+n)', dice.int(0, FRAME_SIZE - 2))
    .op('LD DE,(mn)', world.checksum)
    .op('ADD HL,DE');
  code.op('LD (mn),HL', world.checksum).op('ADD SP,d', FRAME_SIZE).op('POP IX');
};

/** An index with bounds that the compiler can work out, into a table that may end just past a page. */
const table: Idiom = (code) => {
  const { dice, world } = code;
  const mask = dice.pick([1, 3, 7, 0x0f, 0x3f]);
  const doublings = dice.int(0, 2);
  code.op('LD A,(mn)', world.checksum).op('AND n', mask).ops('LD L,A', 'LD H,n');
  code.ops(
    ...dice.list(doublings, () => 'ADD HL,HL'),
    ...dice.some(['DEC HL', 'INC L', 'DEC L', 'INC HL'], 0.15),
  );
  code.op('LD DE,mn', world.dataAddress() - dice.pick([0, mask << doublings])).op('ADD HL,DE');
  code.op(dice.pick(['ADC A,(HL)', 'LD HL,(HL+d)', 'INC (HL)', 'LD (HL+d),HL']), dice.int(-1, 1) & 0xff);
  if (dice.chance(0.5)) witness(code);
};

/** A word whose two bytes lie in different segments, or only just in one. */
const straddle: Idiom = (code) => {
  const { dice, world } = code;
  const address = (world.dataEdge + dice.pick([-1, -1, -1, -2, 0])) & 0xffff;
  const routes = [
    () => code.op(dice.pick(['LD HL,(mn)', 'LD (mn),HL']), address),
    () => code.op('LD IY,mn', address).op(dice.pick(['LD HL,(IY+d)', 'LD (IY+d),HL'])),
    () => {
      code.op('LD (mn),SP', world.checksum + 18).op('LD SP,mn', address - 2);
      code
        .ops('JR e', 'POP DE', 'POP HL', ...dice.some(['PUSH AF'], 0.5))
        .op('LD SP,(mn)', world.checksum + 18);
    },
  ];
  dice.pick(routes)();
  code.op('LD DE,(mn)', world.checksum).op('ADD HL,DE').op('LD (mn),HL', world.checksum);
};

/** Adds a register to the checksum. The end of a slice runs uncompiled, and would wash a wrong value out. */
export const witness: Idiom = (code) => {
  const { dice, world } = code;
  const saved = [
    'PUSH AF',
    'PUSH HL',
    'PUSH DE',
    `PUSH ${dice.pick(['AF', 'AF', 'HL', ...PAIRS])}`,
    'POP DE',
  ];
  const steps = [...saved, 'LD HL,(mn)', 'ADD HL,DE', 'LD (mn),HL', 'POP DE', 'POP HL', 'POP AF'];
  code.lines.push({ bytes: steps.flatMap((step) => bytesOf(step, world.checksum)) });
};

/** A load whose constant differs between copies of the program, and which may be overwritten. */
export const variant: Idiom = (code) => {
  const { dice, program } = code;
  program.patchable.push(code.place().label);
  code.lines.push({ bytes: bytesOf('LD DE,mn', dice.word()), varies: true });
  code.op(dice.pick(['ADD HL,DE', 'ADD IX,DE', 'ADD IY,DE', 'ADC HL,DE']));
  if (dice.chance(0.5))
    code.op('LD HL,(mn)', code.world.checksum).op('ADD HL,DE').op('LD (mn),HL', code.world.checksum);
};

/** Any row at all, with whatever the registers hold. */
const wild: Idiom = (code) => {
  const { dice } = code;
  const io = dice.some([dice.pick([PREFIXES.IOI, PREFIXES.IOE])], 0.2);
  code.row(
    dice.pick(INSTRUCTIONS),
    (dice.byte() << 16) | dice.word(),
    [...io, ...prefixes(dice)].slice(0, 4),
  );
};

export const DATA_IDIOMS = {
  arithmetic,
  folding,
  memory,
  physical,
  blockMove,
  frame,
  framePointer,
  table,
  straddle,
  witness,
  variant,
  wild,
};
