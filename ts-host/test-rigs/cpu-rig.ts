import type { Board } from '../boards/board';
import { loadCoreModule } from '../chip/cpu/core';
import type { MachineOptions } from '../machine/create-machine';
import { Machine, systemOf } from '../machine/machine';
import type { Tuning } from '../machine/run/engines';
import { System } from '../machine/system';
import { bootAssembly, SET_UP } from './firmware';

/** An undefined opcode, which stops a run at once and takes no clocks. */
export const STOP = '.db 0xed,0xed';

/** Puts what was assembled from 0x8000 to 0xdfff into RAM, where SET_UP maps those addresses. */
function copyToRam(machine: Machine) {
  const { memory } = systemOf(machine);
  memory.load(memory.chips[1], 0, memory.chips[0].bytes.subarray(0x8000, 0xe000));
}

/** A machine that has run SET_UP, and is at the source's first instruction. */
export async function bootToSource(
  source: string,
  options: MachineOptions = {},
  tuning: Partial<Tuning> = {},
) {
  const { machine, labels } = await bootAssembly(`${SET_UP}; ${STOP}; entry: ${source}`, options, tuning);
  copyToRam(machine);
  machine.run({ cycles: 1000 });
  const system = systemOf(machine);
  const { registers } = machine;
  registers.pc = labels.entry;
  return {
    machine,
    labels,
    system,
    registers,
    /** Runs from a label up to a STOP, and returns the clocks taken. */
    runFrom(label: string, cycles = 1_000_000) {
      const start = machine.cycles;
      registers.pc = labels[label];
      const stop = machine.run({ cycles });
      if (stop.reason !== 'fault') throw new Error(`The run from ${label} ended as "${stop.reason}"`);
      return stop.cycles - start;
    },
  };
}

/** Like `machine`, on a changed board. */
export async function withBoard(machine: Machine, changes: Partial<Board>) {
  const { config } = systemOf(machine);
  const system = new System(await loadCoreModule(), { ...config, board: { ...config.board, ...changes } });
  system.engines.name = machine.engine;
  return { machine: new Machine(system), system };
}
