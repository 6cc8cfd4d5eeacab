import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SUSPENDED_OPCODE } from '../../../as-core/layout';
import { findRom } from '../../../test-roms/catalog';
import { workloadImage } from '../../../test-roms/workload';
import { createEagerMachine } from '../../test-rigs/eager-machine';
import { InputError } from '../../common/errors';
import { type Machine, systemOf } from '../machine';
import { ENGINE_NAMES } from '../run/engines';
import { BUSY_FIRMWARE, BUSY_INPUT } from '../../test-rigs/busy-firmware';
import { bootAssembly, SET_UP } from '../../test-rigs/firmware';

const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;

function runTo(machine: Machine, cycles: number) {
  // Slices give the compiler its chances.
  while (
    machine.cycles < cycles &&
    machine.run({ cycles: Math.min(20_000, cycles - machine.cycles) }).reason === 'limit'
  );
}

function listen(machine: Machine) {
  const log: string[] = [];
  machine.serial.A.onData(([byte]) => log.push(`${machine.cycles} ${byte}`));
  for (const pin of [machine.pins.PC6, machine.pins.PF4])
    pin.onChange((level) => log.push(`${machine.cycles} ${pin.name} ${level}`));
  return log;
}

/** Cuts the run at random clocks, and carries on in machines that have been doing something else. */
async function expectUnbrokenRuns(source: Machine, end: number, numRuns: number, atCut = () => {}) {
  const start = source.snapshot();
  const takers = await Promise.all(ENGINE_NAMES.map((engine) => createEagerMachine({ engine })));
  const [sourceLog, ...logs] = [source, ...takers].map(listen);
  runTo(source, end);
  expect(source.cycles).toBeGreaterThanOrEqual(end);
  const [finalState, wholeLog] = [source.snapshot(), sourceLog.splice(0)];
  const property = fc.property(fc.integer({ min: 1, max: end - 100 }), fc.nat(2), (cut, engine) => {
    source.restore(start);
    runTo(source, cut);
    atCut();
    takers[engine].restore(source.snapshot());
    runTo(takers[engine], end);
    expect([...sourceLog.splice(0), ...logs[engine].splice(0)]).toEqual(wholeLog);
    expect(same(takers[engine].snapshot(), finalState)).toBe(true);
  });
  fc.assert(property, { seed: 7, numRuns, unbiased: true, endOnFailure: true });
}

describe('a restored run equals an unbroken one', () => {
  it('in the middle of a serial byte, a block move and a flash erase', async () => {
    const { machine } = await bootAssembly(BUSY_FIRMWARE, { engine: 'blocks' });
    const { core, memory } = systemOf(machine);
    machine.serial.A.write(BUSY_INPUT);
    machine.pins.PE3.drive(false);
    const seen = new Set();
    await expectUnbrokenRuns(machine, 390_000, 24, () => {
      if (core.memory.get(SUSPENDED_OPCODE)) seen.add('block move');
      if (!memory.chips[0].device.plainReads) seen.add('erase');
      if (!machine.pins.PC6.level) seen.add('byte');
    });
    expect([...seen].sort()).toEqual(['block move', 'byte', 'erase']);
  });

  it.each(['heavy-interrupts', 'self-rewriting', 'integer-under-kernel'])('on %s', async (name) => {
    const machine = await createEagerMachine({
      firmware: workloadImage(findRom(name), 1000),
      engine: 'blocks',
    });
    await expectUnbrokenRuns(machine, 100_000, 5);
  });
});

describe('a restore', () => {
  const COUNT = `${SET_UP}; loop: inc hl; step: inc de; jr loop`;

  it('drops the code whose bytes changed, and no other', async () => {
    const { machine, labels } = await bootAssembly(COUNT, { engine: 'blocks' });
    const { cache } = systemOf(machine);
    const original = machine.snapshot();
    machine.memory.write(labels.step, [0x03], 'code'); // inc bc
    machine.run({ cycles: 5000 });
    const blocks = [...cache.all()];
    machine.restore(original);
    const holdsStep = ({ key, shape }) =>
      (key & 0xffff) <= labels.step && labels.step < (key & 0xffff) + shape.length;
    expect(blocks.map(({ alive }) => alive)).toEqual(blocks.map((block) => !holdsStep(block)));
    machine.run({ cycles: 5000 });
    expect([machine.registers.bc, machine.registers.de > 0]).toEqual([0, true]);
  });

  it('is no edge, and brings back what drove the pins', async () => {
    const { machine } = await bootAssembly(COUNT);
    machine.pins.PE0.drive(false);
    const low = machine.snapshot();
    machine.pins.PE0.drive(true);
    const edges: boolean[] = [];
    machine.pins.PE0.onChange((level) => edges.push(level));
    machine.restore(low);
    expect([machine.pins.PE0.level, edges]).toEqual([false, []]);
    machine.pins.PE0.drive(true);
    expect(edges).toEqual([true]);
  });

  it('takes the keys of a unit in any order', async () => {
    const { machine } = await bootAssembly(COUNT);
    machine.registers.hl = 0x1234;
    const { cpu } = systemOf(machine);
    Object.defineProperty(cpu, 'state', { value: Object.fromEntries(Object.entries(cpu.state).reverse()) });
    const taker = await createEagerMachine({});
    taker.restore(machine.snapshot());
    expect(taker.registers.hl).toBe(0x1234);
  });

  it('leaves a scheduled callback the time that it had left', async () => {
    const { machine } = await bootAssembly(COUNT, { engine: 'blocks' });
    const atReset = machine.snapshot();
    const times: number[] = [];
    machine.schedule(0.005, () => times.push(machine.seconds));
    machine.run({ seconds: 0.004 });
    machine.restore(atReset);
    machine.run({ seconds: 0.01 });
    expect(times).toEqual([expect.closeTo(0.001, 5)]);
  });
});

describe('a bad snapshot', () => {
  async function expectRefusal(machine: Machine, bytes: unknown, message: RegExp) {
    const before = machine.snapshot();
    expect(() => machine.restore(bytes as Uint8Array)).toThrow(message);
    expect(() => machine.restore(bytes as Uint8Array)).toThrow(InputError);
    expect(same(machine.snapshot(), before)).toBe(true);
  }

  async function pair() {
    const { machine } = await bootAssembly(BUSY_FIRMWARE, { engine: 'blocks' });
    machine.run({ cycles: 20_000 });
    return { good: machine.snapshot(), taker: await createEagerMachine({}) };
  }

  /** A whole snapshot of an RCM3900, but for that change to a unit's state. */
  async function snapshotWith(name: string, change) {
    const { machine } = await bootAssembly(BUSY_FIRMWARE, { board: 'rcm3900', engine: 'blocks' });
    machine.run({ cycles: 20_000 });
    const unit = systemOf(machine).context.units.get(name)!;
    Object.defineProperty(unit, 'state', { value: change(structuredClone(unit.state)) });
    return machine.snapshot();
  }

  it('is refused whichever bit is wrong, and changes nothing', async () => {
    const { good, taker } = await pair();
    const places = fc.sample(fc.nat(8 * good.length - 1), { seed: 7, numRuns: 100, unbiased: true });
    for (const bit of [...places, ...Array.from({ length: 80 }, (_, i) => 3 * i)]) {
      const bad = good.slice();
      bad[bit >> 3] ^= 1 << (bit & 7);
      await expectRefusal(taker, bad, /damaged|not a snapshot|format version/);
    }
  });

  it('is refused with the cause', async () => {
    const { good, taker } = await pair();
    await expectRefusal(taker, 'state', /must be a Uint8Array/);
    await expectRefusal(taker, new Uint8Array(), /not a snapshot/);
    await expectRefusal(taker, good.subarray(0, 10), /ends within its header/);
    await expectRefusal(taker, good.subarray(0, 5000), /has 5000 bytes/);
    await expectRefusal(taker, good.with(8, 200), /format version 200/);
    await expectRefusal(await createEagerMachine({ chip: '3000' }), good, /chip 3000a, not 3000/);
    await expectRefusal(await createEagerMachine({ board: 'rcm3110' }), good, /board generic, not rcm3110/);
    await expectRefusal(await createEagerMachine({ fastSerial: true }), good, /fast serial off, not on/);
  });

  it('changes nothing if a unit cannot take its state', async () => {
    const bytes = await snapshotWith('part.sd', (state) => ({ ...state, ram: 'not base64!' }));
    await expectRefusal(await createEagerMachine({ board: 'rcm3900' }), bytes, /cannot take/);
  });

  // A key that is undefined is left out of the JSON.
  it.each([
    ['part.sd', (state) => ({ ...state, phase: undefined }), /unit part.sd lacks the key phase$/],
    ['part.sd', ({ at, ...rest }) => ({ ...rest, offset: at }), /unit part.sd lacks the key at$/],
    ['part.sd', (state) => ({ ...state, constructor: 1 }), /unit part.sd has a key constructor, which/],
    ['part.USR', () => ({ on: true }), /unit part.USR has a key on, which/],
    ['part.S2', () => null, /unit part.S2 lacks the key pressed$/],
    ['supply', (state) => ({ ...state, ticks: undefined }), /unit supply lacks the key ticks$/],
    ['timerA', (state) => ({ ...state, mainClock: 0 }), /unit timerA lacks the key mainClock.first$/],
    [
      'serial',
      (state) => (delete state.F.channel.overrun, state),
      /unit serial lacks the key F.channel.overrun$/,
    ],
    ['pwm', (state) => ((state.widths[3].spread = 1), state), /unit pwm has a key widths.3.spread, which/],
    ['pwm', (state) => (state.widths.pop(), state), /unit pwm lacks the key widths.3$/],
  ])('is refused if %s has other keys (%#)', async (unit, change, message) => {
    const taker = await createEagerMachine({ board: 'rcm3900' });
    taker.storage.sd.write(0, Uint8Array.of(0x42));
    await expectRefusal(taker, await snapshotWith(unit, change), message);
  });
});

it('has the checksum that the docs define', async () => {
  const { machine } = await bootAssembly(BUSY_FIRMWARE);
  const bytes = machine.snapshot();
  const view = new DataView(bytes.buffer);
  const mix = (sum: bigint, word: bigint) => {
    const product = ((sum + word) * 0x9e3779b1n) % 2n ** 32n;
    return product ^ (product >> 15n);
  };
  const lanes = Array.from({ length: 32 }, (_, lane) => BigInt(lane + 1));
  for (let word = 0; 20 + 4 * word < bytes.length; word++)
    lanes[word % 32] = mix(lanes[word % 32], BigInt(view.getUint32(20 + 4 * word, true)));
  expect(BigInt(view.getUint32(16, true))).toBe(lanes.reduce(mix, 0n));
});
