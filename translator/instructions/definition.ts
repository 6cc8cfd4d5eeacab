import type { Value } from '../values';
import type { Operation } from './operation';

/** One row of the instruction table. */
export interface Instruction {
  /** As the manual writes it: `n` is a byte, `mn` a word, `d` and `e` are signed, `x` is an XPC value. */
  readonly mnemonic: string;
  /** Opcode bytes, and operand bytes by their letter, in the order in which they are fetched. */
  readonly encoding: readonly (number | string)[];
  /** With no prefix and no wait states. Each byte fetched, read or written is a bus cycle and adds its waits. */
  readonly clocks: number;
  readonly operate: (cpu: Operation) => void;
  /** If present, `operate` runs only when this is not 0. */
  readonly condition?: (cpu: Operation) => Value;
  /** The clocks when the condition fails, where they differ. */
  readonly clocksIfSkipped?: number;
  /**
   * `operate` is one pass, repeated until BC is 0. A pass takes `access` clocks up to the end of its write and
   * `rest` after it. `last` of the instruction's own clocks come after the final pass.
   */
  readonly repeat?: { readonly access: number; readonly rest: number; readonly last: number };
  /** For a repeated move whose two pointers both go this way, so that many passes can be made at once. */
  readonly copies?: 'up' | 'down';
  readonly flow?: 'jump' | 'call' | 'return';
  /** For a call into the table that IIR names: its offset there. */
  readonly vector?: number;
  /** No interrupt is taken between this instruction and the next. */
  readonly privileged?: boolean;
  readonly only3000A?: boolean;
}

export type Extras = Omit<Instruction, 'mnemonic' | 'encoding' | 'clocks' | 'operate'>;

export function define(
  mnemonic: string,
  encoding: Instruction['encoding'],
  clocks: number,
  operate: Instruction['operate'],
  extras: Extras = {},
): Instruction {
  // One shape for all rows, which keeps every reader of them monomorphic.
  const { condition, clocksIfSkipped, repeat, copies, flow, vector, privileged, only3000A } = extras;
  return {
    mnemonic,
    encoding,
    clocks,
    operate,
    condition,
    clocksIfSkipped,
    repeat,
    copies,
    flow,
    vector,
    privileged,
    only3000A,
  };
}

export const PRIVILEGED: Extras = { privileged: true };

/** The bytes that select a further page of opcodes. */
export const CB = 0xcb;
export const ED = 0xed;
export const DD = 0xdd;
export const FD = 0xfd;

export const PREFIXES = { ALTD: 0x76, IOI: 0xd3, IOE: 0xdb } as const;
export const PREFIX_CLOCKS = 2;
