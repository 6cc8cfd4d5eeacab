import { describe, expect, it } from 'vitest';
import { assemble } from '../../translator/assembler/assemble';
import { attachSimif, createMachine, readFirmware, readSymbols, recordVcd } from './node';
import { launch } from '../test-rigs/command-rig';

const PORT_E = 'PEDR = 0x70; PEDDR = 0x77; ld a,1; ioi ld (PEDDR),a';
const machineOf = (source) => createMachine({ firmware: assemble(source).bytes });

it('records a pin as a VCD', async () => {
  const machine = await machineOf(`${PORT_E}; ioi ld (PEDR),a; xor a; ioi ld (PEDR),a; jr .`);
  let text = '';
  const end = recordVcd(machine, { pins: ['PE0'], write: (piece) => (text += piece) });
  machine.run();
  end();
  expect(text).toContain('$var wire 1 % PE0 $end');
  expect(text.match(/^[01](?=%)/gm).join('')).toBe('1010');
  expect(() => recordVcd(machine, { pins: [], write() {} })).toThrow('pins must be');
  expect(() => recordVcd({}, {})).toThrow('machine must be');
});

it("prints and stops through ucsim's interface, and survives a callback that throws", async () => {
  const writes = [...'pApBs'].map((character) => `ld (hl),${character.charCodeAt(0)}`);
  const machine = await machineOf(`ld hl,0x7000; ${writes.join(';')}; inc b; jr .`);
  const printed = [];
  const print = (byte) => printed.push(byte) === 1 && machine.run();
  attachSimif(machine, 0x7000, { print });
  expect(() => machine.run()).toThrow('cannot be used from a callback');
  expect([machine.run().reason, printed, machine.registers.b]).toEqual(['stopped', [0x41, 0x42], 0]);
});

it('reads the symbols beside an image', async () => {
  const image = new URL('../../test-roms/images/debuggee.ihx', import.meta.url);
  expect((await readFirmware(image)).format).toBe('intel-hex');
  expect((await readSymbols(image)).find('main')).toMatchObject({ kind: 'code' });
  await expect(readFirmware(7)).rejects.toThrow('file must be a path or a file URL');
});

it('refuses a handle that outlives its machine', async () => {
  const machine = await createMachine();
  const { pins, serial, registers, memory, slavePort } = machine;
  machine.dispose();
  const uses = [() => pins.PA0.level, () => serial.A.write('x'), () => registers.pc];
  for (const use of [...uses, () => memory.read(0, 1), () => slavePort.enabled, () => machine.pins])
    expect(use).toThrow('has been disposed');
});

describe('machines in one process', () => {
  it('share no memory, pins or time', async () => {
    const firmware = assemble(`${PORT_E}; jr .`).bytes;
    const [a, b] = [await createMachine({ firmware }), await createMachine({ firmware })];
    a.run();
    a.memory.write(0, [0x55]);
    expect([b.memory.read(0, 1)[0], firmware[0], b.cycles]).toEqual([0x3e, 0x3e, 0]);
    expect([a.pins.PE0.level, b.pins.PE0.level]).toEqual([false, true]);
  });

  it('start no thread, give their memory back though handles are kept, and let the process end', async () => {
    const script = `
      import { createMachine, readFirmware } from 'rabbit3000js/node';
      let workers = 0;
      process.on('worker', () => workers++);
      const firmware = await readFirmware('test-roms/images/demo.ihx');
      const [kept, memories] = [[], []];
      WebAssembly.Memory = class extends WebAssembly.Memory {
        constructor(limits) {
          memories.push(new WeakRef(super(limits)));
        }
      };
      for (let i = 0; i < 20; i++) {
        const machine = await createMachine({ firmware });
        kept.push([machine, machine.pins, machine.serial.A, machine.registers]);
        while (i < 2 && machine.stats.instructionsByEngine.jit === 0)
          if (machine.run({ seconds: 0.1 }).reason !== 'limit') machine.reset();
      }
      const alive = () => memories.filter((memory) => memory.deref()).length;
      const before = alive();
      for (const [machine] of kept) machine.dispose();
      for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
      console.log(JSON.stringify([workers, before, alive()]));`;
    const { stdout, stderr } = await launch(process.execPath, [
      '--expose-gc',
      '--input-type=module',
      '-e',
      script,
    ]).ended;
    expect(stderr).toBe('');
    const [workers, memoriesMade, memoriesLeft] = JSON.parse(stdout);
    expect([workers, memoriesMade]).toEqual([0, 20]);
    // V8 may still hold one that it has compiled JavaScript for.
    expect(memoriesLeft).toBeLessThan(4);
  });
});
