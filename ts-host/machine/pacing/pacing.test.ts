import { expect, it } from 'vitest';
import { bootToSource } from '../../test-rigs/cpu-rig';

const boot = async () =>
  (await bootToSource('inc hl; jr entry', { engine: 'blocks', watchdog: false })).machine;

it.each([{ seconds: 0.0351 }, { cycles: 777_777 }, { instructions: 222_223 }, { cycles: 0 }])(
  'ends an async run where run does, at %j',
  async (limits) => {
    const expected = (await boot()).run(limits);
    expect(await (await boot()).runAsync(limits)).toEqual(expected);
    expect(await (await boot()).runAsync({ ...limits, realtime: true })).toEqual(expected);
  },
);

it.each(['stop', 'dispose'])('lets a timer %s an endless run', async (method) => {
  const machine = await boot();
  const running = machine.runAsync();
  await expect(machine.runAsync()).rejects.toThrow('already under way');
  setTimeout(() => machine[method]());
  expect((await running).reason).toBe('stopped');
});

it("never runs ahead of the host's clock in real time", async () => {
  const machine = await boot();
  const start = performance.now();
  await machine.runAsync({ seconds: 0.1, realtime: true });
  expect(performance.now() - start).toBeGreaterThan(99);
});

it("rejects with a callback's error, and can run again", async () => {
  const machine = await boot();
  machine.schedule(0.05, () => machine.registers.nothing());
  await expect(machine.runAsync()).rejects.toThrow(TypeError);
  expect((await machine.runAsync({ cycles: 10 })).reason).toBe('limit');
});
