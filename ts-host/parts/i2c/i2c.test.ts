import { describe, expect, it } from 'vitest';
import { attachI2c } from '../../machine/attach-bus-device';
import { KEEP, out, pause, type PartsScenario, runOnParts } from '../../test-rigs/parts-rig';

// SCL is PD6 and SDA is PD7. A line is pulled low by making it an output.
const library = `
bit:  ld a,0xc0; jr nc,bit0; ld a,0x40
bit0: ioi ld (PDDDR),a; and 0x80; ioi ld (PDDDR),a; ld d,a
      ioi ld a,(PDDR); ld e,a; ld a,d; or 0x40; ioi ld (PDDDR),a; ld a,e; rla; ret
byte: ld b,8; rl c
more: call bit; rl c; djnz more; ret
send: call byte; scf; call bit; ld a,0; rla; ret
`;
const lines = (...directions: number[]) => directions.map((each) => out('PDDDR', each)).join('');
const START = lines(0x40, 0, 0x80, 0xc0);
const STOP = lines(0xc0, 0x80, 0);
const [ACK, NAK] = [0, 1];
const send = (...bytes: number[]) => bytes.map((byte) => `ld c,${byte}; call send\n`).join('');
/** Keeps the acknowledge bit of the last byte. */
const write = (...bytes: number[]) => START + send(...bytes) + KEEP + STOP;
const receive = (last: boolean) =>
  `ld c,0xff; call byte; ld a,c; ${KEEP} ${last ? 'scf' : 'or a'}; call bit\n`;
const read = (device: number, from: number[], count: number) =>
  (from.length > 0 ? START + send(device, ...from) : '') +
  (START + send(device | 1)) +
  Array.from({ length: count }, (_, index) => receive(index === count - 1)).join('') +
  STOP;

const run = (part: object | null, body: string, scenario: PartsScenario = {}) =>
  runOnParts(
    [
      { type: 'i2c-bus', name: 'bus' },
      ...(part ? [{ type: 'i2c-eeprom', name: 'chip', bus: 'bus', ...part }] : []),
    ],
    out('PDDR', 0) + body,
    { library, ...scenario },
  );

describe('a 24-series EEPROM', () => {
  it('acknowledges only its address, and not for 5 ms after a write', async () => {
    const body = write(0xa2) + write(0xa0, 3, 0x5a) + pause(4000) + write(0xa0) + pause(1000) + write(0xa0);
    const { results } = await run({ sizeBytes: 256 }, body + read(0xa0, [2], 2) + read(0xa0, [], 1));
    expect(results).toEqual([NAK, ACK, NAK, ACK, 0xff, 0x5a, 0xff]);
  });

  it("wraps a write in a 24C02's page of 8 bytes, and a read at the end of memory", async () => {
    const body = write(0xa0, 6, 1, 2, 3) + read(0xa0, [6], 3) + read(0xa0, [0xff], 2);
    expect((await run({ sizeBytes: 256, writeSeconds: 0 }, body)).results).toEqual([
      ACK,
      1,
      2,
      0xff,
      0xff,
      3,
    ]);
  });

  it.each([
    [2048, [0xa6, 0x21], 0x321],
    [32768, [0xa0, 0x43, 0x21], 0x4321],
  ])('of %i bytes takes %j as the address %i', async (sizeBytes, address, at) => {
    const { parts } = await run({ sizeBytes }, write(...address, 0x42));
    expect((parts.chip.get('contents') as Uint8Array).indexOf(0x42)).toBe(at);
  });

  it('takes its contents from a Uint8Array', async () => {
    const { results } = await run({ sizeBytes: 128 }, read(0xa0, [0], 3), {
      prepare: ({ parts }) => parts.chip.set('contents', Uint8Array.of(0x01, 0xab)),
    });
    expect(results).toEqual([0x01, 0xab, 0xff]);
  });

  it('writes nothing while WP is high, nor without a stop', async () => {
    const part = { sizeBytes: 128, contents: '11' };
    expect((await run({ ...part, protect: 'PG0' }, write(0xa0, 0, 9) + read(0xa0, [0], 1))).results).toEqual([
      ACK,
      0x11,
    ]);
    expect((await run(part, START + send(0xa0, 0, 9) + read(0xa0, [0], 1))).results).toEqual([0x11]);
  });
});

it('a device of registers moves on with each byte, and keeps those that are read only', async () => {
  const registers = [
    { name: 'temperature', at: 0, bytes: 2, readOnly: true },
    { name: 'mode', at: 2, value: 7 },
  ];
  const { results, parts } = await run(
    { type: 'i2c-registers', address: '0x48', registers },
    read(0x90, [2], 1) + write(0x90, 1, 0xee, 0x60) + read(0x90, [0], 3),
    { prepare: ({ parts }) => parts.chip.set('temperature', 0x1980) },
  );
  expect([results, parts.chip.get('mode')]).toEqual([[7, ACK, 0x19, 0x80, 0x60], 0x60]);
});

describe('attachI2c', () => {
  it("passes bytes to and from a program's device", async () => {
    const { results, attached } = await run(null, write(0x40, 1) + write(0x40, 2) + read(0x40, [], 1), {
      attach(machine) {
        const log: unknown[] = [];
        attachI2c(machine, 'bus', {
          address: 0x20,
          start: (reading) => void log.push(reading),
          write: (byte) => (log.push(byte), byte === 1),
          read: () => 0xc3,
          stop: () => void log.push('stop'),
        });
        return log;
      },
    });
    expect(results).toEqual([ACK, NAK, 0xc3]);
    expect(attached).toEqual([false, 1, 'stop', false, 2, 'stop', true, 'stop']);
  });

  it('refuses an unknown bus, an address of eight bits, and one that is taken', async () => {
    const { machine } = await run(null, '');
    expect(() => attachI2c(machine, 'buss', { address: 1 })).toThrow('no i2c-bus named "buss"; it has bus');
    expect(() => attachI2c(machine, 'bus', { address: 0xa0 })).toThrow('device.address');
    attachI2c(machine, 'bus', { address: 1 })();
    attachI2c(machine, 'bus', { address: 1 });
    expect(() => attachI2c(machine, 'bus', { address: 1 })).toThrow('already has a device');
  });
});
