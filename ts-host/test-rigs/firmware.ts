import { expect } from 'vitest';
import { assemble } from '../../translator/assembler/assemble';
import type { PinName } from '../chip/pin';
import type { MachineOptions } from '../machine/create-machine';
import { createEagerMachine } from './eager-machine';
import { type Machine, type RunLimits, type Stop, systemOf } from '../machine/machine';
import { ENGINE_NAMES, type Tuning } from '../machine/run/engines';

/** Zero wait states, RAM from 0x8000 to 0xdfff with the stack at its top, and the CPU at crystal speed. */
export const SET_UP = `
  ld a,0x08; ioi ld (GCSR),a
  ld a,0xc8; ioi ld (MB0CR),a; ioi ld (MB1CR),a
  ld a,0xc5; ioi ld (MB2CR),a; ioi ld (MB3CR),a
  ld a,0x88; ioi ld (SEGSIZE),a
  ld a,0x78; ioi ld (STACKSEG),a
  ld sp,0xe000
`;

/** Assembles the source, in which every internal register is known by name, and loads it. */
export async function bootAssembly(
  source: string,
  options: MachineOptions = {},
  tuning: Partial<Tuning> = {},
) {
  const machine = await createEagerMachine(options, tuning);
  const { context, memory } = systemOf(machine);
  const symbols = Object.fromEntries(context.io.registers.map(({ definition: d }) => [d.name, d.address]));
  const { bytes, labels } = assemble(source, { symbols });
  memory.load(memory.chips[0], 0, bytes);
  return { machine, labels };
}

export interface Scenario<T> extends MachineOptions {
  /** Default: a million clocks. */
  limits?: RunLimits;
  tuning?: Partial<Tuning>;
  /** Called before the run. What it returns, such as a log that callbacks fill, is compared too. */
  attach?: (machine: Machine, labels: Record<string, number>) => T;
}

/** For `attach`: collects the CPU clock of each edge on a pin. */
export const edgesOn = (name: PinName) => (machine: Machine) => {
  const clocks: number[] = [];
  machine.pins[name].onChange(() => clocks.push(machine.cycles));
  return clocks;
};

/** Short slices give the compiler its chances, so that most of even a brief run is compiled. */
function runInSlices(machine: Machine, limits: RunLimits): Stop {
  const { seconds = Infinity, cycles = Infinity, instructions = Infinity } = limits;
  for (let slice = 200; ; slice *= 2) {
    const { stats } = machine;
    const left = {
      seconds: Math.max(0, seconds - stats.emulatedSeconds),
      cycles: Math.max(0, cycles - stats.cycles),
      instructions: Math.max(0, instructions - stats.instructions),
    };
    const stop = machine.run({ ...left, cycles: Math.min(slice, left.cycles) });
    if (stop.reason !== 'limit' || stop.cycles - stats.cycles < slice || left.cycles <= slice) return stop;
  }
}

/**
 * Runs assembly from reset on all three engines, checks that nothing tells them apart, and returns the
 * `jit` run. End the program with `jr .` (a jump to itself).
 */
export async function runAssembly<T = undefined>(source: string, scenario: Scenario<T> = {}) {
  const { limits = { cycles: 1_000_000 }, attach, tuning, ...options } = scenario;
  const runs = [];
  for (const engine of ENGINE_NAMES) {
    const { machine, labels } = await bootAssembly(source, { ...options, engine }, tuning);
    const output: number[] = [];
    const notices: string[] = [];
    machine.serial.A.onData((bytes) => output.push(...bytes));
    machine.on('notice', ({ kind }) => notices.push(kind));
    const attached = attach?.(machine, labels) as T;
    const stop = runInSlices(machine, limits);
    const seen = {
      stop,
      attached,
      notices,
      output: String.fromCharCode(...output),
      registers: machine.registers.toJSON(),
      instructions: machine.stats.instructions,
    };
    const { context, memory } = systemOf(machine);
    const units = JSON.stringify([...context.units].map(([name, unit]) => [name, unit.state]));
    runs.push({ machine, labels, seen, units, chips: memory.chips.map(({ bytes }) => bytes) });
  }
  const [reference, ...others] = runs;
  for (const { seen, units, chips, machine } of others) {
    expect(seen, machine.engine).toEqual(reference.seen);
    expect(units, `units on ${machine.engine}`).toBe(reference.units);
    const sameMemory = chips.every((bytes, i) => Buffer.compare(bytes, reference.chips[i]) === 0);
    expect(sameMemory, `memory on ${machine.engine}`).toBe(true);
  }
  const { machine, labels, seen } = runs[2];
  return { machine, labels, ...seen };
}
