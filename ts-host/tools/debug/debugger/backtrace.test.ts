import { expect, it } from 'vitest';
import { instructionOf } from '../../../../translator/decoder';
import { systemOf } from '../../../machine/machine';
import { debugAssembly, debugC } from '../../../test-rigs/debugger-rig';

it('lists recursive calls, each with its line and its own variables', async () => {
  const { debug, runTo } = await debugC();
  runTo('shapes.c:22');
  const frames = debug.backtrace().map(({ place }) => `${place.function}:${place.source?.line}`);
  expect(frames).toEqual(['factorial:22', ...Array(4).fill('factorial:23'), 'main:45']);
  expect(debug.locals(2).map(({ name }) => name)).toContain('below');
});

it('goes through an interrupt to the code that it interrupted', async () => {
  const { debug, runTo } = await debugC();
  runTo('debuggee.c:19');
  const frames = debug.backtrace();
  expect(frames[0].place.function).toBe('on_tick');
  expect(frames.map(({ via }) => via).slice(0, 3)).toEqual(['innermost', 'call', 'interrupt']);
  expect(frames.slice(-2).map(({ place }) => place.function)).toEqual(['wait_for_ticks', 'main']);
});

it('agrees at every instruction with a record of the calls that were made', async () => {
  const { debug, runTo, machine } = await debugC();
  const { cpu } = systemOf(machine);
  runTo('debuggee.c:43');
  const returns: number[] = [];
  const checked = new Set<number>();
  while (debug.place().source?.line !== 47 || returns.length > 0) {
    const { pc } = machine.registers;
    if (!checked.has(pc)) {
      const callers = debug.backtrace().slice(1);
      expect(
        callers.map(({ place }) => place.address.logical),
        debug.place().text,
      ).toEqual(returns.toReversed());
    }
    checked.add(pc);
    const decoded = cpu.decodeAt(pc);
    if (instructionOf(decoded).flow === 'call') returns.push(pc + decoded.length);
    if (debug.stepInstruction().place.address.logical === returns.at(-1)) returns.pop();
    // The serial port is slow, and its polling loop has been seen.
    if (
      /putchar/.test(debug.place().text) &&
      checked.has(machine.registers.pc) &&
      machine.registers.pc < pc
    ) {
      debug.finish();
      returns.pop();
    }
  }
  expect(checked.size).toBeGreaterThan(500);
}, 30_000);

it('takes no zero on the stack for a return address, whatever lies at the top of memory', async () => {
  const { machine, debug } = await debugAssembly(`
    ld a,0x05; ioi ld (0x16),a; ld a,0x76; ioi ld (0x11),a; ld a,0xa8; ioi ld (0x13),a; ld sp,0xd100; jr .`);
  debug.continue({ cycles: 1000 });
  machine.memory.write(0xd100, new Uint8Array(256), 'data');
  machine.memory.write(0xfffd, [0xcd], 'data');
  expect(debug.backtrace()).toHaveLength(1);
});
