import { describe, expect, it } from 'vitest';
import { type Machine, systemOf } from '../machine/machine';
import { runAssembly, SET_UP } from '../test-rigs/firmware';
import { KEEP, keep, keepOutside, out, outside } from '../test-rigs/parts-rig';

async function run(board: string, body: string, prepare?: (machine: Machine) => void, library = '') {
  const source = `${SET_UP} ${out('GCDR', 7)} ld iy,0x8000\n ${body}\n done: jr .\n ${library}`;
  const { machine, labels, notices } = await runAssembly(source, { board, attach: (m) => void prepare?.(m) });
  expect([machine.registers.pc, notices]).toEqual([labels.done, []]);
  const results = [...machine.memory.read(0x8000, machine.registers.iy - 0x8000)];
  return { machine, parts: machine.parts, results };
}

const lit = ({ parts }: Machine) =>
  Object.values(parts).flatMap((part) => (part.type === 'led' && part.get('on') ? part.name : []));
const low = (port: string, bit: number) =>
  out(`P${port}DR`, 0xff ^ (1 << bit)) + out(`P${port}DDR`, 1 << bit);
const AUXILIARY_BUS = out('SPCR', 0x8c);

describe('LEDs and switches', () => {
  it.each([
    ['rcm3000', 'DS1', low('G', 6), 'S2', 'PGDR', 0xfd],
    ['rcm3209', 'DS2', low('G', 7), 'S3', 'PGDR', 0xfe],
    ['rcm3305', 'USR', low('D', 0), 'S2', 'PGDR', 0xfe],
    ['rcm3400', 'DS2', low('D', 7), 'S2', 'PDDR', 0xdf],
    ['rcm3600', 'DS1', low('F', 6), 'S1', 'PFDR', 0xef],
    ['rcm3720', 'DS2', low('F', 7), 'S1', 'PFDR', 0xef],
    ['rcm3800', 'LED0', low('D', 5), 'S2', 'PGDR', 0xef],
  ])('of an %s: %s lights, and a pressed switch reads low', async (board, led, body, name, port, levels) => {
    const { machine, results } = await run(board, keep(port) + body, (m) =>
      m.parts[name].set('pressed', true),
    );
    expect([lit(machine), results]).toEqual([[led], [levels]]);
  });

  it("of an RCM3900's prototyping board wait for PG5, with its relay", async () => {
    const write = AUXILIARY_BUS + out('IB7CR', 0x78) + outside(0xe000, 0x18);
    const before = await run('rcm3900', write);
    expect([lit(before.machine), before.parts.relay.get('closed')]).toEqual([[], false]);
    const after = await run('rcm3900', write + low('G', 5));
    expect([lit(after.machine), after.parts.relay.get('closed')]).toEqual([['DS3'], true]);
  });
});

it.each([
  ['rcm3100', 6, AUXILIARY_BUS],
  ['rcm3700', 7, AUXILIARY_BUS],
  ['lp3500', 7, ''],
])('an %s has its display and keys in bank %i', async (board, bank, bus) => {
  const base = bank << 13;
  const draw = outside(base + 4, 0xe2, 0xb8, 0x00) + outside(base + 5, 0x01) + outside(base + 4, 0xaf);
  const { parts, results } = await run(
    board,
    bus + out(`IB${bank}CR`, 0x78) + draw + keepOutside(base + 10),
    (m) => m.parts.panel.set('enter', true),
  );
  expect([(parts.panel.get('dots') as Uint8Array).indexOf(1), results]).toEqual([61, [0xbf]]);
});

it('a BL2600 has latches and input ports in bank 1', async () => {
  const body =
    AUXILIARY_BUS +
    out('IB1CR', 0xf8) +
    [0x11, 0x22, 0x33].map((value, index) => outside(0x2000 + index, value)).join('') +
    [0x2005, 0x2006, 0x2007].map(keepOutside).join('');
  const { parts, results } = await run('bl2600', body, (m) =>
    ['in0', 'in8', 'in24'].forEach((name, index) => m.parts[name].set('value', index + 1)),
  );
  expect(['out0', 'out8', 'hout'].map((name) => parts[name].get('value'))).toEqual([0x11, 0x22, 0x33]);
  expect(results).toEqual([1, 2, 3]);
});

describe('a program that knows nothing of these parts', () => {
  it.each(['rcm3000', 'rcm3305', 'rcm3400', 'rcm3700'])('finds the pins of an %s at rest', async (board) => {
    const { results } = await run(board, ['PBDR', 'PDDR', 'PFDR', 'PGDR'].map(keep).join(''));
    // PB6 and PB7 start as low outputs.
    expect(results).toEqual([0x3f, 0xff, 0xff, 0xff]);
  });

  it.each([
    ['rcm3700', ['PE6', 'PF0', 'PF1', 'PF4', 'PF6', 'PF7']],
    ['rcm3305', ['PD0', 'PD1', 'PG0', 'PG1', 'PG4', 'PG5']],
  ] as const)('pays for no listener on the pins of an %s', async (board, names) => {
    const { pins } = systemOf((await run(board, '')).machine).context;
    for (const name of names) expect(pins[name], name).toMatchObject({ watched: false, followed: false });
  });

  it("drives a switch's pin and BUSY either way", async () => {
    const { results } = await run('rcm3700', keep('PFDR'), ({ pins }) => {
      pins.PF4.drive(false);
      pins.PF1.drive(true);
    });
    expect(results).toEqual([0xef]);
  });

  const READ_KEYS = AUXILIARY_BUS + out('IB7CR', 0x78) + outside(0xe000, 0xaf) + keepOutside(0xe00a);

  it("has the display's bank for its own device", async () => {
    const { results } = await run('rcm3700', READ_KEYS, (m) => m.attachIo(7, { read: (offset) => offset }));
    expect(results).toEqual([0x0a]);
  });

  it("answers on the auxiliary bus's pins", async () => {
    expect((await run('rcm3700', READ_KEYS, ({ pins }) => pins.PA3.drive(false))).results).toEqual([0xf7]);
  });
});

/** A board's converter, as its library in Dynamic C reaches it. */
interface Converter {
  port: 'B' | 'D';
  setUp: string;
  /** Bits 5 and 4 of the port's control register. */
  input: number;
  select: string;
  deselect: string;
  busyPort: string;
  reference: number;
  /** How many polls may pass until BUSY is high (0 for no such wait), and then until it is low. */
  polls: [number, number];
}

const onPin = (port: string, bit: number) => ({ select: out(port, 0), deselect: out(port, 1 << bit) });
const RCM3400: Converter = {
  port: 'B',
  setUp: out('PDDDR', 4) + out('PCFR', 0x10) + out('TAT5R', 15),
  input: 0,
  ...onPin('PDDR', 2),
  busyPort: 'PDDR',
  reference: 0x3e,
  polls: [10, 50],
};
const RCM3700: Converter = {
  ...RCM3400,
  setUp: out('PFDDR', 1) + out('PDDDR', 0x10) + out('PDFR', 0x10) + out('TAT5R', 11),
  input: 0x10,
  ...onPin('PFDR', 0),
  busyPort: 'PFDR',
};
const PORT_D = out('PFFR', 1) + out('PCFR', 1);
const LP3500: Converter = {
  port: 'D',
  setUp: PORT_D + out('PFDDR', 9) + out('TAT7R', 11),
  input: 0,
  ...onPin('PFDR', 3),
  busyPort: 'PFDR',
  reference: 0x39,
  polls: [0, 10],
};
const BL2600: Converter = {
  ...LP3500,
  setUp: PORT_D + out('PFDDR', 1) + out('TAT7R', 0) + out('SDER', 0x30) + AUXILIARY_BUS + out('IB1CR', 0xf8),
  select: outside(0x2003, 0xeb),
  deselect: outside(0x2003, 0xfb),
  reference: 0x3e,
  polls: [0, 255],
};

const mirrored = (byte: number) => parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

/** Sends and receives in turn, never both at once. */
function driverOf({ port, input, select, deselect }: Converter) {
  const library = `
    send:    ioi ld (S${port}DR),a; ${out(`S${port}CR`, 0x8c | input)}
    sending: ioi ld a,(S${port}SR); bit 2,a; jp nz,sending; ret
    receive: ${out(`S${port}CR`, 0x4c | input)}
    waiting: ioi ld a,(S${port}SR); bit 7,a; jr z,waiting; ioi ld a,(S${port}DR); ${KEEP} ret
    late:    jr .\n`;
  const send = (...bytes: number[]) => bytes.map((byte) => `ld a,${mirrored(byte)}; call send\n`).join('');
  return { library, send, transfer: (body: string) => select + body + deselect };
}

function reading(converter: Converter, command: number) {
  const { port, setUp, deselect, busyPort, reference, polls } = converter;
  const { library, send, transfer } = driverOf(converter);
  const wait = (count: number, until: string) =>
    count === 0
      ? ''
      : `ld b,${count}\n poll_${until}: ioi ld a,(${busyPort}); bit 1,a; jp ${until},seen_${until}
         djnz poll_${until}; jp late\n seen_${until}:\n`;
  const body =
    setUp +
    deselect +
    out('TACSR', 1) +
    out(`S${port}CR`, 0x0c) +
    [send(0, 0), send(3, 4), send(7, reference), send(command)].map(transfer).join('') +
    transfer(send(command) + wait(polls[0], 'nz') + wait(polls[1], 'z') + 'call receive; call receive\n');
  return { body, library };
}

const countOf = ([high, low]: number[], bits = 12) =>
  ((mirrored(high) << 24) | (mirrored(low) << 16)) >> (32 - bits);
const apply = ({ parts }: Machine) =>
  [3.3, 4.5, 1.2].forEach((volts, at) => parts.adc.set(`ain${at + 2}`, volts));
const GAIN_CODES = { 1: 0, 4: 2, 8: 4, 10: 5 };
const convert = (gain: keyof typeof GAIN_CODES, input: number) => 0x80 | (GAIN_CODES[gain] << 4) | input;

describe("the factory's constants in the user block", () => {
  // The tables have 8 inputs of 8 gains, then as many for pairs, then the currents. Input 4 is at 12 mA.
  const layouts = [
    ['rcm3400', RCM3400, 0x800, 8, 12],
    ['rcm3450', RCM3400, 0x800, 8, 14],
    ['rcm3610', RCM3700, 0x800, 8, 12],
    ['rcm3700', RCM3700, 0x800, 8, 12],
    ['lp3500', LP3500, 0x400, 6, 12],
  ] as const;

  it.each(layouts)(
    'of an %s turn counts into volts and milliamps',
    async (board, adc, reserved, size, bits) => {
      const cases = [
        [convert(1, 8 + 2), 2 * 8, 3.3],
        [convert(4, 8 + 3), 3 * 8 + 2, 4.5],
        [convert(10, 1), 64 + 2 * 8 + 5, 3.3 - 4.5],
        [convert(adc === LP3500 ? 10 : 4, 8 + 4), 128 + 3, 12],
      ];
      for (const [command, entry, expected] of cases) {
        const { body, library } = reading(adc, command);
        const { machine, results } = await run(board, body, apply, library);
        const flash = Buffer.from(systemOf(machine).memory.chips[0].bytes);
        const [valid, stale] = [flash.subarray(-0x4000), flash.subarray(-0x8000, -0x4000)];
        const at = 0x4000 - reserved + entry * size;
        const offset = size === 8 ? valid.readFloatLE(at + 4) : valid.readInt16LE(at + 4);
        expect((countOf(results, bits) - offset) * valid.readFloatLE(at)).toBeCloseTo(expected, 1.7);
        // Firmware that finds the images different copies one over the other.
        expect(valid.subarray(0, -1).equals(stale.subarray(0, -1))).toBe(true);
      }
    },
  );
});

describe("the factory's constants in a BL2600's EEPROM", () => {
  // PG0 is the clock. PG1, the data, is open drain, and an input while the EEPROM speaks.
  const I2C = `
    start:  ${out('PGDR', 3) + out('PGDR', 1) + out('PGDR', 0)} ret
    write:  ld c,a; ld b,8
    bits:   xor a; rl c; rla; rla; ioi ld (PGDR),a; inc a; ioi ld (PGDR),a; dec a; ioi ld (PGDR),a; djnz bits
            ${out('PGDR', 2)} ld b,1; call listen; bit 0,c; jp nz,late; ret
    listen: ${out('PGDDR', 1)}
    bit_in: ${out('PGDR', 3)} ioi ld a,(PGDR); rra; rra; rl c; ${out('PGDR', 2)} djnz bit_in
            ${out('PGDDR', 3)} ret
    read:   ld b,8; call listen; ld a,c; ${KEEP} ${out('PGDR', 0) + out('PGDR', 1) + out('PGDR', 0) + out('PGDR', 2)} ret`;
  const write = (...bytes: number[]) =>
    'call start\n' + bytes.map((byte) => `ld a,${byte}; call write\n`).join('');
  const readEntry = (at: number) =>
    out('PGDR', 3) +
    out('PGDCR', 2) +
    out('PGDDR', 3) +
    write(0xa0 | ((at >> 8) << 1), at & 0xff) +
    write(0xa1 | ((at >> 8) << 1)) +
    'call read\n'.repeat(6);

  it.each([
    ['against ground', convert(4, 8 + 3), 2 * 48 + 3 * 6, 4.5],
    ['in bipolar mode', convert(1, 8 + 2), 348 + 2 * 6, 3.3],
    ['a pair', convert(10, 1), 696 + 5 * 24 + 6, 3.3 - 4.5],
    ['a current', convert(8, 8 + 4), 888 + 4 * 6, 12],
  ])('are right for %s', async (_, command, at, expected) => {
    const { body, library } = reading(BL2600, command);
    const { results } = await run('bl2600', body + readEntry(at), apply, library + I2C);
    const entry = Buffer.from(results.slice(2));
    expect(entry.readFloatLE(0) * (entry.readInt16LE(4) - countOf(results))).toBeCloseTo(expected, 1.7);
  });
});

describe("an RCM3700's serial flash and converter share port B, on different pins", () => {
  const BOTH_SELECTED = out('PFDDR', 1) + out('PFDR', 0) + out('PEDDR', 0x40) + out('PEDR', 0);
  const ask = async (setUp: string, input: number, byte: number) => {
    const { library, send } = driverOf({ ...RCM3700, input });
    const body = BOTH_SELECTED + setUp + out('TACSR', 1) + out('SBCR', 0x0c) + send(byte) + 'call receive\n';
    return (await run('rcm3700', body, undefined, library)).results.map(mirrored);
  };

  // 0x57 asks the flash for its status, and the converter for an empty register. 0x5F asks for its ID.
  it('so only the flash answers on port C', async () => {
    expect(await ask(out('PCFR', 0x10), 0, 0x57)).toEqual([0xa4]);
  });

  it('and only the converter hears port D', async () => {
    expect(await ask(RCM3700.setUp, 0x10, 0x5f)).toEqual([0x01]);
  });
});
