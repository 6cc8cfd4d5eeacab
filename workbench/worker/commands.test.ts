import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { IMAGES_FOLDER } from '../../test-roms/catalog';
import { systemOf } from '../../ts-host/machine/machine';
import { Harness } from '../../ts-host/tools/harness/harness';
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
  const commands = new Commands(async (...args) => {
    const harness = await Harness.open(...args);
    machine = harness.machine;
    return harness;
  });
  const settings = { ...DEFAULT_SETTINGS, engine: 'blocks', speed: 'full', probes: ['PF4'], ...change };
  await commands.open(PROGRAM, settings);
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
  await expect(commands.open({ ...PROGRAM, snapshot: bad }, settings)).rejects.toThrow(
    /^cannot load bad.r3ks: .*damaged/,
  );
  expect(() => commands.restore(bad)).toThrow(/^cannot load bad.r3ks: .*damaged/);
  expect(() => commands.loadSymbols({ symbols: [{ name: 'a.map', contents: Uint8Array.of(65) }] })).toThrow(
    /^a.map: /,
  );
  expect(look().status).toEqual(status);
});

it('stops at a write to a variable or a register, and keeps its watchpoints from a step to a full-speed run', async () => {
  const { commands, move } = await powerOn();
  commands.toggleBreakpoint('main');
  await move('continue');
  commands.watch('ticks', 'write');
  expect((await move('continue')).status.access).toBe('ticks: wrote 0x01 over 0x00');
  const [{ id }] = (await move('stepInstruction')).details.watchpoints;
  commands.removePoint(id);

  // The first tick puts the chaser's light on PA0.
  commands.watch('PADR', 'write');
  expect((await move('continue')).status.access).toBe('PADR: wrote 0x01');
  await move('nextInstruction');
  expect(() => commands.watch('nothing', 'read')).toThrow('symbol is named "nothing"');
  expect(commands.points('same')).toHaveLength(2);
});

it('sets its points again on a new board, and says which mean nothing there', async () => {
  const { commands, settings, look, move } = await powerOn();
  commands.toggleBreakpoint(commands.locateCode('echo').address);
  commands.watch('ticks', 'read');
  const points = commands.points('rebuilt');
  expect(points[0].where).toMatch(/^playground.c:\d+$/);
  await commands.open(PROGRAM, settings, [...points, { kind: 'breakpoint', where: 'gone' }]);
  expect(look().messages).toEqual([expect.stringMatching(/^The breakpoint at gone is gone. No symbol/)]);
  const { status, details } = await move('continue');
  expect([status.access, details.breakpoints.length]).toEqual(['ticks: read 0x00', 1]);
});

it("decodes a serial port's pin at the port's own rate", async () => {
  const buses = [{ kind: 'UART', pin: 'PC6', baud: null, format: '8N1' }];
  const { commands, look, until } = await powerOn({ alwaysRecord: true, buses });
  commands.move('continue');
  await until(({ seconds }) => seconds > 0.05);
  commands.pause();
  const [{ annotations }] = look(look().status.seconds).plot.lanes;
  expect(annotations[0].text).toContain('Rabbit 3000 playground\\x1B[0m\\nPE0 blinks');
  expect(commands.vcd()).toMatch(/wire 1 . PF4 .*wire 1 . PC6 /s);
});
