import { type Machine } from '../../../machine/machine';
import { GENERAL_REGISTERS } from '../registers';
import { byte, fields, listOf, word } from '../shape';

/** The peer's memory is flat, so a trial keeps to one stretch of code and one of data. */
export const CODE = 0x4000;
export const DATA = 0x9000;
export const DATA_SIZE = 64;

export const TRIAL_REGISTERS = [...GENERAL_REGISTERS, 'sp'] as const;
export type TrialRegisters = Record<(typeof TRIAL_REGISTERS)[number], number>;

/** A few instructions, and the state that they start from. */
export interface Trial {
  readonly instructions: readonly (readonly number[])[];
  readonly registers: TrialRegisters;
  readonly data: readonly number[];
}

export interface Outcome {
  readonly registers: TrialRegisters & { readonly pc: number };
  readonly data: readonly number[];
}

/** The other simulator and its assembler. */
export interface Peer {
  run(trials: readonly Trial[]): Promise<Outcome[]>;
  assemble(source: string): Promise<Uint8Array>;
}

export const isTrial = fields({
  instructions: listOf(listOf(byte)),
  registers: fields(Object.fromEntries(TRIAL_REGISTERS.map((key) => [key, word]))),
  data: (value) => listOf(byte)(value) && (value as number[]).length === DATA_SIZE,
});

export function runTrial(machine: Machine, { instructions, registers, data }: Trial): Outcome {
  machine.memory.write(CODE, instructions.flat());
  machine.memory.write(DATA, data);
  Object.assign(machine.registers, registers, { pc: CODE });
  machine.run({ instructions: instructions.length });
  return { registers: machine.registers.toJSON(), data: [...machine.memory.read(DATA, DATA_SIZE)] };
}

const FLAG_BITS = { S: 0x80, Z: 0x40, LV: 0x04, C: 0x01 };

/** Each value under the name by which a difference is told. The peer uses the four spare bits of F as a Z80 does. */
export function namedValues({ registers, data }: Outcome): Record<string, number> {
  const values: Record<string, number> = { PC: registers.pc };
  for (const key of TRIAL_REGISTERS) {
    const [value, prime] = [registers[key], key.startsWith('alt') ? "'" : ''];
    const name = key.replace('alt', '').toUpperCase();
    if (name !== 'AF') values[name + prime] = value;
    else {
      values[`A${prime}`] = value >> 8;
      for (const [flag, bit] of Object.entries(FLAG_BITS))
        values[`flag ${flag}${prime}`] = Number((value & bit) !== 0);
    }
  }
  data.forEach((value, offset) => (values[`memory ${(DATA + offset).toString(16)}`] = value));
  return values;
}
