import { expect, it } from 'vitest';
import { systemOf } from '../../../machine/machine';
import { debugAssembly, debugC } from '../../../test-rigs/debugger-rig';
import { SET_UP } from '../../../test-rigs/firmware';

it('shows variables and their parts', async () => {
  const { debug, runTo } = await debugC();
  runTo('shapes.c:35');
  expect(debug.evaluate('partial').text).toBe('{2, 5, 10, 17, 28}');
  expect(debug.evaluate('grid[1][2]').text).toBe('-6');
  expect(debug.evaluate('*greeting').text).toBe("104 'h'");
  expect(debug.evaluate('greeting[4]').text).toBe("111 'o'");
  const corners = debug.children(debug.globals().find(({ name }) => name === 'crate')!.expression)[0];
  const second = debug.children(corners.expression)[1];
  expect(debug.children(second.expression).map(({ text }) => text)).toEqual(['5', '-1']);
});

it('changes nothing by looking, and gives only plain data', async () => {
  const { debug, runTo, machine } = await debugC();
  const stop = runTo('on_tick');
  const before = machine.snapshot();
  const views = [
    ...[
      stop,
      debug.addBreakpoint('main'),
      debug.addWatchpoint('grid', 'access'),
      debug.points,
      debug.history,
    ],
    ...[debug.backtrace(), debug.locals(), debug.globals(), debug.disassemble(undefined, 5, 5)],
    ...[debug.memoryMap(), debug.peripherals(), debug.readMemory('grid', 12)],
  ];
  expect(structuredClone(views)).toEqual(views);
  expect(Buffer.compare(machine.snapshot(), before)).toBe(0);
});

it('lists the instructions around an address, with the names of registers', async () => {
  const { debug, labels } = await debugAssembly('ld hl,0x3e3e; ld a,8; ioi ld (GCSR),a; here: nop; ret');
  const texts = debug.disassemble(labels.here, 2, 5).map(({ text }) => text);
  expect(texts).toEqual(['ld hl,#0x3e3e', 'ld a,#0x08', 'ioi ld (GCSR),a', 'nop', 'ret']);
});

it('shows the MMU map and decodes a write-only register', async () => {
  const { debug } = await debugAssembly(`${SET_UP}; jr .`);
  debug.continue();
  expect(debug.memoryMap()).toMatchObject([
    {
      segment: 'root',
      logical: 0,
      length: 0x8000,
      physical: 0,
      chip: { name: 'flash0' },
      writeInhibited: true,
    },
    { segment: 'stack', logical: 0x8000, length: 0x6000, physical: 0x80000, bank: 2, chip: { offset: 0 } },
    { segment: 'xpc', logical: 0xe000, length: 0x2000, physical: 0xe000, waitStates: 0 },
  ]);
  const bank = debug
    .peripherals()
    .flatMap(({ registers }) => registers)
    .find(({ name }) => name === 'MB2CR')!;
  expect([bank.read, bank.written]).toEqual([undefined, 0xc5]);
  expect(bank.fields.at(-1)).toMatchObject({ name: 'chip select', value: 1, meaning: '/CS1' });
});

it('keeps a breakpoint at its logical address when MMIDR moves the root segment', async () => {
  const { debug, machine, labels } = await debugAssembly('ld a,1; ioi ld (MMIDR),a; nop; here: nop; jr .');
  // With A16 inverted, the program goes on in this copy.
  const { memory } = systemOf(machine);
  memory.load(memory.chips[0], 0x10000, memory.chips[0].bytes.slice(0, 0x100));
  debug.addBreakpoint(labels.here);
  expect([debug.continue({ cycles: 1000 }).reason, machine.registers.pc]).toEqual([
    'breakpoint',
    labels.here,
  ]);
});
