import { expect, it } from 'vitest';
import { bootAssembly, SET_UP } from '../../../test-rigs/firmware';
import { keepOutside, out, outside } from '../../../test-rigs/parts-rig';
import { Debugger } from '.';

const SOURCE = `${SET_UP} ld iy,0x8000
  ${out('SPCR', 0x8c) + out('IB6CR', 0x78) + out('IB7CR', 0x78) + out('PGDR', 0) + out('PGDDR', 0x20)}
  before: ${keepOutside(0xc00a) + outside(0xe000, 0x08) + outside(0xc000, 0xaf, 0xb8, 0) + outside(0xc001, 1)}
  after:  nop; jr .`;

it("takes a board's parts back, and presses their keys again on the way forward", async () => {
  const { machine, labels } = await bootAssembly(SOURCE, { board: 'rcm3305' });
  const { DS3, panel } = machine.parts;
  const debug = new Debugger(machine);
  const seen = () => [DS3.get('on'), (panel.get('dots') as Uint8Array)[0], panel.get('up')];
  for (const label of [labels.before, labels.after]) debug.addBreakpoint(`0x${label.toString(16)}`);

  debug.stepInstruction();
  debug.stepInstruction();
  panel.set('up', true);
  debug.continue();
  debug.continue();
  expect(seen()).toEqual([true, 1, true]);

  debug.reverseContinue();
  expect(seen()).toEqual([false, 0, true]);
  expect(debug.reverseContinue().reason).toBe('start-of-history');
  expect(seen()).toEqual([false, 0, false]);

  debug.continue();
  debug.continue();
  expect([...seen(), ...machine.memory.read(0x8000, 1)]).toEqual([true, 1, true, 0xfd]);
});
