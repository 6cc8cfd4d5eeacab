import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { IMAGES_FOLDER } from '../../test-roms/catalog';
import { systemOf } from '../../ts-host/machine/machine';
import { createMachine } from '../../ts-host/entries/node';
import { DEFAULT_HARDWARE, DEFAULT_SETTINGS, Seen } from '../protocol';
import { Commands } from './commands';

const read = (name: string) => ({ name, contents: readFileSync(join(IMAGES_FOLDER, name)) });
const PROGRAM = {
  image: read('playground.ihx'),
  symbols: [read('playground.cdb')],
  hardware: DEFAULT_HARDWARE,
};
const FOCUS = { code: null, inspector: 'MMU', memory: { address: 0, space: 'data' }, expanded: [] };

async function powerOn(change = {}) {
  let machine;
  const commands = new Commands(async (options) => (machine = await createMachine(options)));
  const settings = { ...DEFAULT_SETTINGS, engine: 'blocks', speed: 'full', probes: ['PF4'], ...change };
  await commands.open(PROGRAM, settings, false);
  onTestFinished(() => commands.pause());
  const look = (span = 0.1) => commands.look({ end: null, span, columns: 10 }, FOCUS);
  const until = (test) => vi.waitUntil(() => test(look().status), { timeout: 30_000, interval: 5 });
  const move = async (name) => {
    commands.move(name);
    await until(({ running }) => !running);
    return look();
  };
  return { commands, machine, settings, look, until, move };
}

it('neither listens to a pin nor keeps a history at full speed, until it is asked to record', async () => {
  const { commands, machine, settings, look, until } = await powerOn();
  const { PF4 } = systemOf(machine).context.pins;
  commands.move('continue');
  await until(({ seconds }) => seconds > 0.2);
  expect([PF4.watched, look().status.canGoBack]).toEqual([false, false]);
  expect([...look().plot.traces[0].columns]).toEqual(Array(10).fill(0));

  commands.configure({ ...settings, alwaysRecord: true });
  const from = machine.seconds;
  await until(({ seconds }) => seconds > from + 0.2);
  expect([PF4.watched, look().status.canGoBack]).toEqual([true, true]);
  // 44.2368 MHz / 2 / 216 / 1024
  expect(look().plot.traces[0].wave.hz).toBeCloseTo(100, 3);
});

it('never runs ahead of the wall clock in real time', async () => {
  const { commands, machine, until } = await powerOn({ speed: 'real-time' });
  const started = performance.now();
  commands.move('continue');
  await until(({ seconds }) => seconds > 0.2);
  expect(machine.seconds).toBeLessThan((performance.now() - started) / 1000 + 0.001);
});

it('keeps its breakpoints from a full-speed run to a step and back, and runs on from one', async () => {
  const { commands, move } = await powerOn();
  commands.toggleBreakpoint('on_tick');
  const first = await move('continue');
  expect(first.details.place.function).toBe('on_tick');
  await move('stepInstruction');
  expect((await move('reverseStepInstruction')).details.registers).toEqual(first.details.registers);
  const second = await move('continue');
  expect(second.status.stop.reason).toBe('breakpoint');
  expect(second.status.seconds - first.status.seconds).toBeCloseTo(1 / 2048, 3);
  expect(second.status.cycles).toBeGreaterThan(first.status.cycles);
});

it('forgets the traces of a future that a change in the past has undone', async () => {
  const { commands, look, move } = await powerOn({ probes: ['PD0'] });
  for (let step = 0; step < 3; step++) await move('stepInstruction');
  commands.drive('PD0', false);
  await move('stepInstruction');
  for (let step = 0; step < 3; step++) await move('reverseStepInstruction');
  commands.setRegister('hl', 1);
  for (let step = 0; step < 5; step++) await move('stepInstruction');
  const { plot } = look(look().status.seconds);
  expect([...plot.traces[0].columns]).toEqual(Array(10).fill(Seen.HIGH));
});

it('leaves the board as it was when a file is refused', async () => {
  const { commands, settings, look, move } = await powerOn();
  const { status } = await move('stepInstruction');
  const bad = { name: 'bad.r3ks', contents: commands.snapshot().subarray(0, 100) };
  await expect(commands.open({ ...PROGRAM, snapshot: bad }, settings, false)).rejects.toThrow(
    /^bad.r3ks: .*damaged/,
  );
  expect(() => commands.restore(bad)).toThrow(/^bad.r3ks: .*damaged/);
  expect(() => commands.loadSymbols([{ name: 'a.map', contents: Uint8Array.of(65) }])).toThrow(/^a.map: /);
  expect(look().status).toEqual(status);
});
