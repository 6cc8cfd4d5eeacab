import * as L from '../../../as-core/layout';
import { decode, type Decoded } from '../../../translator/decoder';
import type { Unit } from '../unit';
import type { Core } from './core';
import { createRegisters, type RegisterKey, type Registers } from './registers';

const STORED_REGISTERS: readonly RegisterKey[] = [
  ...(['af', 'bc', 'de', 'hl', 'altAf', 'altBc', 'altDe', 'altHl'] as const),
  ...(['ix', 'iy', 'sp', 'pc', 'xpc', 'ip', 'iir', 'eir', 'su'] as const),
];

/** What the CPU remembers between instructions, beside its registers. */
const STORED_SLOTS = {
  interruptsHeld: L.INTERRUPTS_HELD,
  suspendedOpcode: L.SUSPENDED_OPCODE,
  suspendedIo: L.SUSPENDED_IO,
  suspendedNext: L.SUSPENDED_NEXT,
};

/** The processor as a unit of the chip: its reset, and its part of a snapshot. */
export class Cpu implements Unit {
  readonly registers: Registers;

  constructor(
    private readonly core: Core,
    /** Reads instruction space with no side effect. */
    private readonly peekCode: (logical: number) => number,
  ) {
    this.registers = createRegisters(core);
  }

  get state(): Record<string, number> {
    const { core, registers } = this;
    return {
      cycles: core.cycles,
      instructions: core.instructions,
      ...Object.fromEntries(STORED_REGISTERS.map((key) => [key, registers[key]])),
      ...Object.fromEntries(Object.entries(STORED_SLOTS).map(([key, slot]) => [key, core.memory.get(slot)])),
    };
  }

  set state(state: Record<string, number>) {
    const { core, registers } = this;
    core.cyclesBeforeSlice = state.cycles;
    core.instructionsBeforeSlice = state.instructions;
    for (const key of STORED_REGISTERS) if (registers[key] !== state[key]) registers[key] = state[key];
    for (const [key, slot] of Object.entries(STORED_SLOTS)) core.memory.set(slot, state[key]);
  }

  /** The manual leaves the general registers undefined. They are 0, so that runs repeat. */
  reset(): void {
    const cleared = Object.fromEntries(
      [...STORED_REGISTERS, ...Object.keys(STORED_SLOTS)].map((key) => [key, 0]),
    );
    this.state = { ...this.state, ...cleared, ip: 0xff };
  }

  get inUserMode(): boolean {
    const { memory } = this.core;
    return (memory.get(L.DUAL_MODE) & memory.get(L.SU) & 1) !== 0;
  }

  decodeAt(logical: number): Decoded {
    return decode(this.peekCode, logical, this.core.memory.get(L.IS_3000A) !== 0);
  }
}
