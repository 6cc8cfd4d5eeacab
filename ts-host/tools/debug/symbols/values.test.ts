import { expect, it } from 'vitest';
import { DEBUGGEE_IMAGE, debuggeeSymbols } from '../../../../test-roms/debug/debuggee';
import { createEagerMachine } from '../../../test-rigs/eager-machine';
import { annotate, frameLayout, parseSymbols, readVariable } from '.';

const symbols = debuggeeSymbols();

async function stoppedAt(where, arrivals = 1) {
  const machine = await createEagerMachine({
    firmware: DEBUGGEE_IMAGE,
    engine: 'interpreter',
    fastSerial: true,
  });
  const { logical } = symbols.resolve(where);
  while (arrivals > 0) {
    if (machine.run({ instructions: 1 }).reason !== 'limit') throw new Error(`${where} was not reached`);
    if (machine.registers.pc === logical) arrivals--;
  }
  const read = (name) => readVariable(machine, symbols, symbols.variable(name, machine.registers.pc));
  return { machine, read };
}

it('shows globals as their initialisers wrote them', async () => {
  const { read } = await stoppedAt('main');
  expect(read('crate').text).toMatch(
    /^{corners = {{x = 1, y = 2}, {x = 5, y = -1}}, name = "crate", filled = 1, shade = 5, next = 0x\w{4} <crate>}$/,
  );
  expect(read('grid').text).toBe('{{1, 2, 3}, {-4, -5, -6}}');
  expect(read('greeting').text).toMatch(/ "hello"$/);
  expect([read('ratio').text, read('balance').number]).toEqual(['1.5', -100000]);
  expect(read('crate').children()[4].children()[0].children()[1].text).toBe('"crate"');
});

it('finds parameters on entry, and in a frame that IX points at', async () => {
  for (const where of ['distance', 'distance+2', 'shapes.c:9', 'distance+0x43']) {
    const { read } = await stoppedAt(where, where === 'shapes.c:9' ? 1 : 2);
    expect([read('from').number, read('to').number], where).toEqual([2, -1]);
  }
});

it('finds locals in a function that sets up no frame pointer', async () => {
  const { read, machine } = await stoppedAt('shapes.c:24', 3);
  expect([read('n').number, read('below').number]).toEqual([4, 6]);
  const { entrySp } = frameLayout(machine, symbols);
  const [low, high] = machine.memory.read(entrySp, 2);
  const caller = { ...machine.registers, pc: low | (high << 8), sp: entrySp + 2 };
  expect(readVariable(machine, symbols, symbols.variable('n', caller.pc), caller).number).toBe(5);
});

it('reads register, stack and static locals', async () => {
  const { read } = await stoppedAt('shapes.c:33', 4);
  expect(['i', 'total', 'runs'].map((name) => read(name).number)).toEqual([3, 2 + 3 + 5, 1]);
  expect(read('partial').text).toMatch(/^{2, 5, 10, /);
});

it('cuts short a structure that claims to hold itself', async () => {
  const { machine } = await stoppedAt('main');
  const member = (name) => `({0}S:S$${name}$0_0$0({9}STt:S),Z,0,0)`;
  const contents = `M:m\nT:Fm$t[${member('a')}${member('b')}]\nS:G$v$0_0$0({9}STt:S),E,0,0\nL:G$v$0_0$0:A000`;
  const table = parseSymbols([{ name: 'm.cdb', contents }]);
  expect(readVariable(machine, table, table.variable('v')).text.length).toBeLessThan(400);
});

it('names the logical and physical addresses in a message, but not I/O addresses', async () => {
  const { machine } = await stoppedAt('main');
  // SDCC's start-up code puts logical 0xA000 at physical 0x80000.
  expect(annotate(machine, symbols, 'wrote to 0xA000, at 0x80001, I/O address 0xA000')).toBe(
    'wrote to 0xA000 <ticks>, at 0x80001 <escape>, I/O address 0xA000',
  );
});
