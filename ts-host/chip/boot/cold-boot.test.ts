import { describe, expect, it } from 'vitest';
import { assemble } from '../../../translator/assembler/assemble';
import { createMachine } from '../../entries/node';

const RAM_AT_ZERO = [0x80, 0x14, 0xc5];
const START = [0x80, 0x24, 0x80];
const toMemory = (source) => [...assemble(source).bytes].flatMap((byte, at) => [0, at, byte]);
const LOADER = [...RAM_AT_ZERO, ...toMemory('ld hl,0x1234; jr .')];

/** Each sends bytes, and runs until they are in. */
const SENDERS = {
  serial(machine, bytes) {
    machine.serial.A.write(bytes);
    machine.run({ seconds: (bytes.length * 10 + 1) / 2400 });
  },
  clocked(machine, bytes) {
    const { PB1, PC7 } = machine.pins;
    for (const byte of bytes) {
      for (let edge = 0; edge < 16; edge++) {
        PC7.drive(Boolean((byte >> (edge >> 1)) & 1));
        PB1.drive(edge % 2 === 1);
        machine.run({ seconds: 2e-5 });
      }
    }
  },
  slave(machine, bytes) {
    for (const byte of bytes) {
      expect(machine.slavePort.read(3) & 0x10).toBe(0);
      machine.slavePort.write(0, byte);
    }
  },
};

async function booting(boot, options = {}) {
  const machine = await createMachine({ boot, ...options });
  const events = [];
  machine.on('reset', ({ cause }) => events.push(cause));
  machine.on('notice', ({ kind }) => events.push(`notice of ${kind}`));
  return { machine, events, send: (bytes) => SENDERS[boot](machine, bytes) };
}

describe('a cold boot', () => {
  it.each(Object.keys(SENDERS))('from %s writes I/O and memory, and starts at 0 on SPCR', async (source) => {
    const { machine, send } = await booting(source);
    send([...LOADER, 0x80, 0x0e, 0x20]);
    expect([machine.stats.instructions, machine.pins.STATUS.level]).toEqual([0, false]);
    send(START);
    expect(machine.run({ seconds: 0.01 })).toMatchObject({ reason: 'halted', pc: 3 });
    expect(machine.registers.hl).toBe(0x1234);
  });

  it('takes ten bits a byte at 2,400 baud', async () => {
    const { machine } = await booting('serial');
    machine.serial.A.write([...LOADER, ...START]);
    machine.run({ seconds: 1 });
    expect(machine.seconds).toBeCloseTo((21 * 10) / 2400, 2);
  });

  it('ends at the next triplet once the SMODE pins are low', async () => {
    const { machine, send } = await booting('serial');
    send(LOADER.slice(0, -3));
    machine.pins.SMODE0.drive(null);
    machine.pins.SMODE1.drive(null);
    send(LOADER.slice(-3));
    machine.run({ seconds: 0.01 });
    expect(machine.registers.hl).toBe(0x1234);
  });

  it('restarts the watchdog with each byte, and loses half a triplet when it bites', async () => {
    const { machine, send, events } = await booting('slave');
    machine.run({ seconds: 2.1 });
    expect(events.splice(0)).toEqual(['watchdog']);
    for (const byte of LOADER.slice(0, 4)) {
      send([byte]);
      machine.run({ seconds: 1.9 });
    }
    expect(events).toEqual([]);
    machine.run({ seconds: 0.2 });
    expect(events).toEqual(['notice of watchdog', 'watchdog']);
    send([...LOADER, ...START]);
    expect(machine.run({ seconds: 0.01 }).reason).toBe('halted');
  });

  it('goes on from a snapshot taken within a triplet', async () => {
    const { machine, send } = await booting('serial');
    send(LOADER.slice(0, 5));
    const other = await createMachine();
    other.restore(machine.snapshot());
    other.serial.A.write([...LOADER.slice(5), ...START]);
    expect([other.run({ seconds: 1 }).reason, other.registers.hl]).toEqual(['halted', 0x1234]);
  });

  it('follows the straps of a custom board', async () => {
    const board = {
      crystalHz: 1e7,
      memories: [{ kind: 'ram', sizeKB: 32, select: 1 }],
      pins: { SMODE0: true },
    };
    const machine = await createMachine({ board });
    SENDERS.slave(machine, [...LOADER, ...START]);
    expect([machine.run({ seconds: 1 }).reason, machine.registers.hl]).toEqual(['halted', 0x1234]);
  });
});

describe('/RESET held low', () => {
  it('stops the CPU and the watchdog until it is released', async () => {
    const { machine, events } = await booting(undefined, { firmware: assemble('inc hl; jr .-1').bytes });
    machine.holdReset(true);
    machine.run({ seconds: 5 });
    expect([machine.stats.instructions, events]).toEqual([0, ['pin']]);
    machine.holdReset(false);
    machine.run({ instructions: 4 });
    expect(machine.registers.hl).toBe(2);
    machine.run({ seconds: 2.1 });
    expect(events.at(-1)).toBe('watchdog');
  });
});
