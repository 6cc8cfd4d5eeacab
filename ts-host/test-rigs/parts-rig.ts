import { expect } from 'vitest';
import type { BoardDescription } from '../boards/description';
import type { Machine } from '../machine/machine';
import { systemOf } from '../machine/machine';
import type { PartDescription } from '../parts/part';
import { bootAssembly, runAssembly, SET_UP } from './firmware';

/** 20 MHz, so that a clock is 50 ns. */
export const boardWith = (parts: PartDescription[]): BoardDescription => ({
  crystalHz: 20_000_000,
  memories: [
    { kind: 'flash', sizeKB: 64, select: 0 },
    { kind: 'ram', sizeKB: 32, select: 1 },
  ],
  parts,
});

/** Adds A to the results. */
export const KEEP = 'ld (iy+0),a; inc iy\n';
export const out = (register: string, value: number): string => `ld a,${value}; ioi ld (${register}),a\n`;
export const keep = (register: string): string => `ioi ld a,(${register}); ${KEEP}`;
export const outside = (address: number, ...values: number[]): string =>
  values.map((value) => `ld a,${value}; ioe ld (${address}),a\n`).join('');
export const keepOutside = (address: number): string => `ioe ld a,(${address}); ${KEEP}`;
/** A little over that many microseconds, at 5 clocks for a DJNZ. */
export const pause = (microseconds: number): string =>
  Array.from({ length: Math.ceil(microseconds / 50) }, (_, index) => {
    return `ld b,${4 * Math.min(50, microseconds - 50 * index)}; djnz .\n`;
  }).join('');

const resultsOf = (machine: Machine): number[] => [
  ...systemOf(machine).memory.chips[1].bytes.subarray(0, machine.registers.iy - 0x8000),
];

export interface PartsScenario {
  /** Subroutines. */
  readonly library?: string;
  /** Sets controls before the run. */
  readonly prepare?: (machine: Machine) => void;
  /** Attaches devices of the test's, which no snapshot holds. */
  readonly attach?: (machine: Machine) => unknown;
}

/** Runs firmware on every engine, and again with the state passed through snapshots all along the way. */
export async function runOnParts(parts: PartDescription[], body: string, scenario: PartsScenario = {}) {
  const { library = '', prepare, attach } = scenario;
  const board = boardWith(parts);
  const source = `${SET_UP} ld iy,0x8000\n ${body}\n done: jr .\n ${library}`;
  const run = await runAssembly(source, {
    board,
    attach: (machine) => (prepare?.(machine), attach?.(machine)),
  });
  expect(run.machine.registers.pc).toBe(run.labels.done);
  const results = resultsOf(run.machine);
  if (!attach) {
    let [{ machine }, { machine: spare }] = [
      await bootAssembly(source, { board }),
      await bootAssembly(source, { board }),
    ];
    prepare?.(machine);
    while (machine.registers.pc !== run.labels.done && machine.cycles < run.machine.cycles) {
      machine.run({ instructions: 37 + (machine.cycles >> 6) });
      spare.restore(machine.snapshot());
      [machine, spare] = [spare, machine];
    }
    expect(resultsOf(machine), 'results through snapshots').toEqual(results);
    expect(readingsOf(machine), 'readings through snapshots').toEqual(readingsOf(run.machine));
  }
  return { ...run, results, parts: run.machine.parts };
}

const readingsOf = ({ parts }: Machine): unknown =>
  Object.values(parts).map((part) => part.readings.map((name) => part.get(name)));
