import { describe, expect, it } from 'vitest';
import { createEagerMachine } from '../test-rigs/eager-machine';
import { InputError } from '../common/errors';
import { ENGINE_NAMES } from './run/engines';
import { bootToSource } from '../test-rigs/cpu-rig';

const CRYSTAL = 22_118_400;
/** 2 + 5 clocks a pass. */
const COUNT = 'inc hl; jr entry';

describe.each(ENGINE_NAMES)('a machine on %s', (engine) => {
  it('stops at the first boundary at or after a limit', async () => {
    const { machine, registers } = await bootToSource(COUNT, { engine });
    const start = machine.cycles;
    const after = (limits) => [machine.run(limits).cycles - start, registers.hl];
    expect(after({ cycles: 0 })).toEqual([0, 0]);
    expect(after({ cycles: 7000 })).toEqual([7000, 1000]);
    expect(after({ cycles: 7003 })).toEqual([14007, 2001]);
    expect(after({ instructions: 2000, cycles: 1e6 })).toEqual([21007, 3001]);
    expect(after({ seconds: 7001 / CRYSTAL, instructions: 1e6 })).toEqual([28009, 4002]);
  });

  it('calls back at the exact time, and can be stopped from there', async () => {
    const { machine } = await bootToSource(COUNT, { engine });
    const [start, seen] = [machine.cycles, []];
    machine.schedule(100 / CRYSTAL, () => seen.push('cancelled'))();
    machine.schedule(7004 / CRYSTAL, () => (seen.push(machine.cycles - start), machine.stop()));
    expect(machine.run()).toMatchObject({ reason: 'stopped', cycles: start + 7007 });
    expect(seen).toEqual([7004]);
  });

  it("finishes the instruction before it throws a callback's error, and can run on", async () => {
    const source = 'ioe ld hl,(0); next: inc de; jr .';
    const { machine, registers, labels } = await bootToSource(source, { engine });
    const error = new Error('mine');
    const read = (offset) => {
      if (offset === 0) throw error;
      return 0x12;
    };
    machine.attachIo(0, { read });
    expect(() => machine.run()).toThrow(error);
    expect([registers.pc, registers.h]).toEqual([labels.next, 0x12]);
    expect([machine.run().reason, registers.de]).toEqual(['halted', 1]);
  });
});

describe('a machine', async () => {
  const { machine, registers } = await bootToSource(COUNT);

  it.each([
    ['limits must be an object, not 5', () => machine.run(5)],
    ['limits has no option "clocks"', () => machine.run({ clocks: 1 })],
    ['cycles must be a number, 0 or more, not -1', () => machine.run({ cycles: -1 })],
    ['seconds must be a number, 0 or more, not NaN', () => machine.run({ seconds: NaN })],
    ['instructions must be a number, 0 or more, not "1"', () => machine.run({ instructions: '1' })],
    ['seconds must be', () => machine.schedule(-1, () => {})],
    ['callback must be a function', () => machine.schedule(1)],
    ['bank must be a whole number from 0 to 7', () => machine.attachIo(8, {})],
    ['event must be one of', () => machine.on('tick', () => {})],
    ['listener must be a function', () => machine.on('reset')],
    ['engine must be one of interpreter, blocks, jit', () => (machine.engine = 'fast')],
    ['registers.a must be a whole number from 0 to 255', () => (registers.a = 256)],
    ['registers.pc must be a whole number from 0 to 65535', () => (registers.pc = -1)],
  ])('says: %s', (message, call) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });

  it.each([
    [{ chip: '4000' }, 'chip must be one of'],
    [{ watchdog: 'no' }, 'watchdog must be true or false'],
    [{ engin: 'jit' }, 'no option "engin"'],
  ])('is not made from %j', (options, message) =>
    expect(createEagerMachine(options)).rejects.toThrow(message),
  );

  it.each([
    ['run', () => machine.run()],
    ['engine', () => (machine.engine = 'blocks')],
    ['dispose', () => machine.dispose()],
  ])('refuses %s from a callback', (member, call) => {
    machine.schedule(0, call);
    expect(() => machine.run({ cycles: 100 })).toThrow(`${member} cannot be used from a callback`);
  });

  it('shows each register whole and in halves, with all eight bits of F', () => {
    for (let f = 0; f < 256; f++) {
      Object.assign(registers, { a: 0x12, f, altAf: 0x3400 + (f ^ 0xff), bc: 0x5678, c: f });
      expect(registers.toJSON()).toMatchObject({
        af: 0x1200 + f,
        altAf: 0x34ff - f,
        b: 0x56,
        bc: 0x5600 + f,
      });
    }
  });

  it('resets the CPU, but neither memory nor time', () => {
    const [causes, { cycles }] = [[], machine];
    machine.on('reset', ({ cause }) => causes.push(cause));
    Object.assign(registers, { xpc: 1, iir: 2, eir: 3, ip: 4, su: 5 });
    machine.memory.write(0x9000, [0x77]);
    machine.reset();
    expect(registers.toJSON()).toMatchObject({ pc: 0, sp: 0, xpc: 0, iir: 0, eir: 0, su: 0, ip: 0xff });
    expect([causes, machine.cycles]).toEqual([['pin'], cycles]);
    machine.run({ cycles: 1000 });
    expect([...machine.memory.read(0x9000, 1)]).toEqual([0x77]);
  });

  it('is of no use once disposed', () => {
    machine.dispose();
    machine.dispose();
    expect(() => machine.run()).toThrow('has been disposed');
  });
});
