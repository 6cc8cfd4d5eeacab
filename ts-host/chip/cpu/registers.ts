import * as L from '../../../as-core/layout';
import { type Effects } from '../../../translator/instructions/effects';
import { Operation, type RegisterName } from '../../../translator/instructions/operation';
import { requireInteger } from '../../common/arguments';
import type { Core } from './core';

const BYTES = ['a', 'f', 'b', 'c', 'd', 'e', 'h', 'l', 'xpc', 'ip', 'iir', 'eir', 'su'] as const;
const WORDS = ['af', 'bc', 'de', 'hl', 'ix', 'iy', 'sp', 'pc', 'altAf', 'altBc', 'altDe', 'altHl'] as const;

export type RegisterKey = (typeof BYTES)[number] | (typeof WORDS)[number];
export type RegisterValues = Record<RegisterKey, number>;

export const REGISTER_KEYS: readonly RegisterKey[] = [...BYTES, ...WORDS];

/** The CPU's registers, live: reading gives the present value, and writing changes the machine. */
export interface Registers extends RegisterValues {
  /** A copy. */
  toJSON(): RegisterValues;
}

export function createRegisters(core: Core): Registers {
  const { memory } = core;
  // The instruction table already knows where each register lies and how F is held.
  const slots = {
    get: (slot: number) => memory.get(slot),
    set: (slot: number, value: number) => memory.set(slot, value),
  };
  const cpu = new Operation(slots as Effects, { altd: false, io: false }, 0, 0);

  const registers = {
    toJSON: () => Object.fromEntries(REGISTER_KEYS.map((key) => [key, registers[key]])),
  } as Registers;

  for (const key of REGISTER_KEYS) {
    const bank = key.startsWith('alt') ? L.ALTERNATE : 0;
    const name = (key === 'f' ? 'AF' : key.replace('alt', '').toUpperCase()) as RegisterName;
    const max = (WORDS as readonly string[]).includes(key) ? 0xffff : 0xff;
    Object.defineProperty(registers, key, {
      enumerable: true,
      get: () => (cpu.get(name, bank) as number) & max,
      set: (value: number) => {
        requireInteger(value, `registers.${key}`, 0, max);
        cpu.set(name, key === 'f' ? (registers.a << 8) | value : value, bank);
        if (key === 'pc') memory.i32.fill(0, L.SUSPENDED_OPCODE >> 2, L.REGISTERS_SIZE >> 2);
        if (key === 'xpc' || key === 'su') core.exports.mapAll();
      },
    });
  }
  return Object.freeze(registers);
}
