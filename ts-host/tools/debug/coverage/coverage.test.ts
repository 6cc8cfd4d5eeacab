import { expect, it } from 'vitest';
import { DEBUGGEE_IMAGE, debuggeeSymbols } from '../../../../test-roms/debug/debuggee';
import { createEagerMachine } from '../../../test-rigs/eager-machine';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import { bootAssembly, SET_UP } from '../../../test-rigs/firmware';
import { parseSymbols } from '../symbols';
import { startCoverage, toLcov } from '.';

const missed = ({ lines }) => lines.filter(({ hit }) => !hit).map(({ line }) => line);

it.each(ENGINE_NAMES)('misses just the lines that cannot run, on %s', async (engine) => {
  const machine = await createEagerMachine({ firmware: DEBUGGEE_IMAGE, engine });
  const coverage = startCoverage(machine, debuggeeSymbols());
  machine.run({ seconds: 1 });
  const report = coverage.report();
  // What follows the recursive call that longjmp leaves, and never_called.
  expect(Object.fromEntries(report.map((file) => [file.file, missed(file)]))).toEqual({
    'board.c': [],
    'debuggee.c': [35, 36, 38, 39, 40],
    'interrupts.c': [],
    'shapes.c': [],
  });
  expect(toLcov(report)).toMatch(
    /SF:debuggee.c\n[^]*FN:38,never_called\n[^]*FNDA:0,never_called\n[^]*FNF:5\nFNH:4\n/,
  );
});

it('goes back to compiled code once a line has run', async () => {
  const { machine, labels } = await bootAssembly(`${SET_UP} one: inc hl; two: inc de; jr one; three: nop`);
  const contents = ['one', 'two', 'three'].map(
    (name, at) => `L:C$a.c$${at + 1}$1_0$1:${labels[name].toString(16)}`,
  );
  const coverage = startCoverage(machine, parseSymbols([{ name: 'a.cdb', contents: contents.join('\n') }]));
  for (let slice = 0; slice < 50; slice++) machine.run({ cycles: 10_000 });
  expect(missed(coverage.report()[0])).toEqual([3]);
  expect(machine.stats.instructionsByEngine.jit / machine.stats.instructions).toBeGreaterThan(0.9);
});

it('says what it needs when there are no lines', async () => {
  const { machine } = await bootAssembly('nop');
  expect(() => startCoverage(machine, parseSymbols([]))).toThrow(/sdcc --debug/);
});
