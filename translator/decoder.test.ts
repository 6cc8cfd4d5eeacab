import { describe, expect, it } from 'vitest';
import { CHART } from '../ts-host/test-rigs/opcode-chart';
import { bootToSource } from '../ts-host/test-rigs/cpu-rig';
import { baseClocks, decode, instructionOf, staticTarget } from './decoder';

const decodeBytes = (bytes, address = 0, is3000A = true) =>
  decode((at) => bytes[(at - address) & 0xffff] ?? 0, address, is3000A);

const LEADS = [[], [0xcb], [0xed], [0xdd], [0xfd], [0xdd, 0xcb, 'd'], [0xfd, 0xcb, 'd']];
const LEADS_ON = ['118', '211', '219', '203', '237', '221', '253', '221,203', '253,203'];
/** Every sequence that is long enough to tell an instruction. */
const OPCODES = LEADS.flatMap((lead) => Array.from({ length: 256 }, (_, last) => [...lead, last])).filter(
  (opcode) => !LEADS_ON.includes(String(opcode)),
);

describe.each(['3000', '3000a'])('the %s', (chip) => {
  const rowOf = (opcode) =>
    CHART.find(
      ({ encoding, only3000A }) =>
        opcode.every((b, i) => b === encoding[i]) && (chip === '3000a' || !only3000A),
    );
  const cases = OPCODES.map((opcode) => ({
    row: rowOf(opcode),
    bytes: opcode.map((b) => (b === 'd' ? 0 : b)),
  }));

  it('decodes each opcode to its mnemonic and length, or as undefined', () => {
    const seen = cases.map(({ bytes }) => {
      const decoded = decodeBytes(bytes, 0, chip === '3000a');
      return [instructionOf(decoded)?.mnemonic, decoded.length];
    });
    expect(seen).toEqual(cases.map(({ row, bytes }) => [row?.mnemonic, (row?.encoding ?? bytes).length]));
  });

  it.each(['interpreter', 'jit'])('stops in front of each undefined opcode on %s', async (engine) => {
    const { machine, registers } = await bootToSource('', { chip, engine });
    const { cycles } = machine;
    for (const { bytes } of cases.filter(({ row }) => !row)) {
      machine.memory.write(0x9000, bytes);
      registers.pc = 0x9000;
      const text = bytes.map((b) => b.toString(16).toUpperCase().padStart(2, '0')).join(' ');
      const message = `Undefined opcode ${text} at 0x9000 (physical 0x81000)`;
      expect(machine.run({ cycles: 100 })).toEqual({ reason: 'fault', message, pc: 0x9000, cycles });
    }
  });
});

describe('the decoder', () => {
  it('takes up to 8 prefixes at 2 clocks each, and the last I/O prefix wins', () => {
    const prefixes = [0xd3, 0x76, 0xd3, 0x76, 0x76, 0xd3, 0xdb, 0x76];
    const decoded = decodeBytes([...prefixes, 0x7e]);
    expect(decoded).toMatchObject({ length: 9, prefixCount: 8, altd: true, io: 'IOE' });
    expect(baseClocks(decoded)).toBe(16 + 5);
    expect(decodeBytes([0x76, ...prefixes, 0x7e]).index).toBe(-1);
  });

  it('gathers operands in the order of the encoding, across the top of memory', () => {
    expect(decodeBytes([0xcf, 0x34, 0x12, 0x56], 0xfffe).operand).toBe(0x561234);
    expect(decodeBytes([0xdd, 0x36, 0xfe, 0x07]).operand).toBe(0x07fe);
    expect(decodeBytes([0xfd, 0xcb, 0x80, 0x06]).operand).toBe(0x80);
  });

  it.each([
    [[0x18, 0xfc], 0, 0xfffe],
    [[0x76, 0x10, 0x7f], 0xfff0, 0x0072],
    [[0xc7, 0x00, 0xe0, 0x05], 0, 0xe000],
    [[0xe9], 0, null],
    [[0x21, 0x00, 0x10], 0, null],
  ])('finds the target of %j at %i', (bytes, address, target) => {
    expect(staticTarget(decodeBytes(bytes, address))).toBe(target);
  });
});
