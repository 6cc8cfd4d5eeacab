import * as L from '../../../../as-core/layout';
import { type Instruction, PREFIXES } from '../../../../translator/instructions/definition';
import { INSTRUCTIONS } from '../../../../translator/instructions/table';
import { record } from '../../../../translator/instructions/traits';
import type { Dice } from '../dice';
import { bytesOf, encode, pointerOf } from '../rows';
import { knownDifferences, ONLY_LV } from './known-differences';
import { DATA, DATA_SIZE, type Trial, TRIAL_REGISTERS, type TrialRegisters } from './trial';

const touches = (row: Instruction): ReturnType<typeof record> => record(row, { altd: false, io: false });

/** Trials have no prefixes, and leave the MMU, the priority and the mode alone: the peer is no judge of those. */
export const isComparable = (row: Instruction): boolean =>
  !/XPC|\b(IP|SU|[EI]IR)\b|^(RDMODE|LDP|RST|SYSCALL)/.test(row.mnemonic) &&
  ![L.XPC, L.IP, L.SU].some((slot) => touches(row).written.has(slot));

const SINGLE_ROWS = INSTRUCTIONS.filter(isComparable);

/** In a program a known difference must not spread (none of these reads L/V), and SP must stay within the data. */
const PROGRAM_ROWS = SINGLE_ROWS.filter(
  (row) =>
    knownDifferences(row.mnemonic).every(({ values }) => values === ONLY_LV) &&
    !row.flow &&
    !/^(LD|ADD) SP,|^PUSH AF|^LD[ID]$/.test(row.mnemonic) &&
    !row.repeat,
);

const pointer = (dice: Dice): number => DATA + DATA_SIZE / 2 + dice.int(-8, 8);

function instruction(dice: Dice, row: Instruction): number[] {
  if (pointerOf(row) === 'mn') return encode(row, pointer(dice));
  if (pointerOf(row) === 'SP') return encode(row, dice.int(0, 6));
  const isIndexed = row.mnemonic.includes('+d');
  return encode(row, isIndexed ? (dice.byte() << 8) | (dice.int(-8, 8) & 0xff) : dice.word());
}

/** For the assemblers alone, so any row and any prefix will do. */
export const anyInstruction = (dice: Dice): number[] => [
  ...dice.some(Object.values(PREFIXES), 0.1),
  ...encode(dice.pick(INSTRUCTIONS), (dice.byte() << 16) | dice.word()),
];

export function generateTrial(dice: Dice): Trial {
  const registers = Object.fromEntries(TRIAL_REGISTERS.map((key) => [key, dice.word()])) as TrialRegisters;
  const data = dice.list(DATA_SIZE, () => dice.byte());
  if (dice.chance(0.3)) {
    const instructions = dice
      .list(dice.int(2, 6), () => dice.pick(PROGRAM_ROWS))
      .flatMap((row) => {
        const pair = pointerOf(row);
        const needsPointer = pair !== undefined && pair !== 'mn' && pair !== 'SP';
        return [...(needsPointer ? [bytesOf(`LD ${pair},mn`, pointer(dice))] : []), instruction(dice, row)];
      });
    return { instructions, registers: { ...registers, sp: pointer(dice) }, data };
  }

  const row = dice.pick(SINGLE_ROWS);
  if (touches(row).accesses.length > 0) {
    const named = row.flow ? undefined : pointerOf(row);
    for (const pair of ['SP', ...(named ? [named] : ['HL', 'DE', 'IX', 'IY'])])
      if (pair !== 'mn') registers[pair.toLowerCase() as keyof TrialRegisters] = pointer(dice);
  }
  if (row.repeat) registers.bc = dice.int(1, 8);

  return { instructions: [instruction(dice, row)], registers, data };
}
