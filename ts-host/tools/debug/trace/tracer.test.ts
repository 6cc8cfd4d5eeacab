import { expect, it } from 'vitest';
import { DEBUGGEE_IMAGE, debuggeeSymbols } from '../../../../test-roms/debug/debuggee';
import { createEagerMachine } from '../../../test-rigs/eager-machine';
import { bootAssembly, SET_UP } from '../../../test-rigs/firmware';
import { startCoverage } from '../coverage';
import { startProfile } from '../profile';
import { startTrace } from '.';

async function trace(source, cycles = 100_000) {
  const { machine, labels } = await bootAssembly(`${SET_UP}; nop; start: ${source}`);
  while (machine.registers.pc !== labels.start) machine.run({ instructions: 1 });
  const [lines, first] = [[], machine.cycles];
  const stop = startTrace(machine, (line) => lines.push(line.trim().split(/ {2,}/)));
  machine.run({ cycles });
  stop();
  return { lines, first, machine };
}

it("shows each instruction's clocks, changed registers and I/O", async () => {
  const { lines, first } = await trace('ld hl,0x1234; ld a,0x5a; ioi ld (WDTCR),a; ioi ld a,(SEGSIZE); jr .');
  expect(lines.slice(0, 4).map(([clock, , ...rest]) => [clock - first, ...rest])).toEqual([
    [0, 'ld hl,#0x1234', '6', 'HL=1234'],
    [6, 'ld a,#0x5a', '4', 'A=5A'],
    [10, 'ioi ld (WDTCR),a', '11', 'WDTCR<-5A'],
    [21, 'ioi ld a,(SEGSIZE)', '11', 'A=88 SEGSIZE->88'],
  ]);
});

it('shows a block move once, and one that an interrupt breaks off up to there', async () => {
  const { lines, first, machine } = await trace(
    `ld a,0x10; ld iir,a; ld a,0x09; ioi ld (GCSR),a; ioi ld a,(GCSR); ipset 0
     ld hl,0x8000; ld de,0x9000; ld bc,2000; ldir; ipset 3; jr .
     .org 0x1000; ioi ld a,(GCSR); ipres; ret`,
  );
  const moves = lines.filter((line) => line[2] === 'ldir');
  const interrupts = lines.filter((line) => line[1] === '-- interrupt periodic');
  expect(interrupts[0].slice(2, 4)).toEqual(['to 0x1000', '10']);
  expect(moves.map((line) => line[4].includes('(unfinished)'))).toEqual([
    ...interrupts.map(() => true),
    false,
  ]);
  expect(lines.reduce((sum, line) => sum + Number(line[3]), 0)).toBe(machine.cycles - first);
});

it("hands a callback's error to the caller of run", async () => {
  const { machine } = await bootAssembly('nop; jr .');
  startTrace(machine, () => {
    throw new Error('disk full');
  });
  expect(() => machine.run({ cycles: 100 })).toThrow('disk full');
});

it('changes no result, together with a profile and coverage', async () => {
  const symbols = debuggeeSymbols();
  const runs = [];
  let traced = 0;
  for (const observed of [false, true]) {
    const machine = await createEagerMachine({ firmware: DEBUGGEE_IMAGE });
    const output = [];
    machine.serial.A.onData((bytes) => output.push(machine.cycles, ...bytes));
    if (observed) {
      startTrace(machine, (line) => (traced += line.includes('-- interrupt') ? 0 : 1), { symbols });
      startProfile(machine, { symbols });
      startCoverage(machine, symbols);
    }
    const stop = machine.run({ seconds: 1 });
    runs.push({
      stop,
      output,
      registers: machine.registers.toJSON(),
      instructions: machine.stats.instructions,
    });
  }
  expect(runs[1]).toEqual(runs[0]);
  expect(traced).toBe(runs[0].instructions);
});
