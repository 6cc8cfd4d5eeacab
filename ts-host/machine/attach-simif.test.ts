import { expect, it } from 'vitest';
import { attachSimif } from './attach-simif';
import { Debugger } from '../tools/debug/debugger';
import { bootAssembly } from '../test-rigs/firmware';

const COPY = `
  ld hl,0x7000
  more: ld (hl),0x66; ld a,(hl); or a; jr z,done
  ld (hl),0x72; ld a,(hl); ld (hl),0x70; ld (hl),a; jr more
  done: ld (hl),0x73; after: inc b; jr after`;

async function copying(address = 0x7000) {
  const { machine, labels } = await bootAssembly(COPY);
  const printed = [];
  attachSimif(machine, address, { input: Uint8Array.of(1, 2, 3), print: (byte) => printed.push(byte) });
  return { machine, labels, printed };
}

it('goes on from a snapshot taken at any instruction, within a command too', async () => {
  const [first, second] = [await copying(), await copying()];
  while (first.machine.run({ instructions: 1 }).reason === 'limit') {
    second.printed.length = 0;
    second.machine.restore(first.machine.snapshot());
    expect(second.machine.run({ cycles: 100_000 }).reason).toBe('stopped');
    expect([...first.printed, ...second.printed]).toEqual([1, 2, 3]);
  }
  expect(first.printed).toEqual([1, 2, 3]);
});

it('refuses the snapshot of a machine that has the interface elsewhere', async () => {
  const [here, elsewhere] = [await copying(), await copying(0x7001)];
  expect(() => here.machine.restore(elsewhere.machine.snapshot())).toThrow(/simif at 0x700/);
});

it('goes back with a debugger, prints nothing twice, and reads on from there after a change', async () => {
  const { machine, labels, printed } = await copying();
  const debug = new Debugger(machine);
  const end = debug.continue({ cycles: 100_000 });
  debug.reverseContinue();
  expect(debug.continue({ cycles: 100_000 })).toEqual(end);
  expect(printed).toEqual([1, 2, 3]);
  const { id } = debug.addBreakpoint(labels.more);
  debug.reverseContinue();
  debug.reverseContinue();
  debug.remove(id);
  machine.registers.c ^= 1;
  debug.continue({ cycles: 100_000 });
  expect(printed).toEqual([1, 2, 3, 3]);
});
