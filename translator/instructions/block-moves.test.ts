import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bootToSource, STOP } from '../../ts-host/test-rigs/cpu-rig';

const { machine, registers, runFrom } = await bootToSource(
  `add: uma; ${STOP}; subtract: ums; ${STOP}; copy: ldir; ${STOP}; fill: ld bc,5; ldir; ${STOP}`,
);
const toNumber = (bytes) => [...bytes].reduceRight((sum, byte) => sum * 256n + BigInt(byte), 0n);
const byte = fc.oneof(fc.constantFrom(0, 0xff), fc.nat(0xff));
const factors = fc.oneof(fc.constantFrom(0, 1, 0xffff), fc.nat(0xffff));

describe('UMA and UMS', () => {
  it.each([
    ['add', 1n],
    ['subtract', -1n],
  ])("%s a long product, and leave what is over in DE' and the carry", (label, sign) => {
    const digits = fc.array(fc.tuple(byte, byte), { minLength: 1, maxLength: 20 });
    const property = fc.property(digits, factors, (pairs, factor) => {
      const [x, y] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
      machine.memory.write(0x9000, x);
      machine.memory.write(0xa000, y);
      Object.assign(registers, {
        ix: 0x9000,
        iy: 0xa000,
        hl: 0xb000,
        bc: x.length,
        de: factor,
        altDe: 0,
        f: 0,
      });
      expect(runFrom(label)).toBe(8 + 8 * x.length);
      const over = BigInt(registers.altDe + (registers.f & 1)) << BigInt(8 * x.length);
      const result = toNumber(machine.memory.read(0xb000, x.length)) + sign * over;
      expect(result).toBe(toNumber(x) + sign * toNumber(y) * BigInt(factor));
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('LDIR', () => {
  it('moves 65,536 bytes when BC is 0, as one instruction', () => {
    const before = machine.stats.instructions;
    Object.assign(registers, { hl: 0x1234, de: 0x1234, bc: 0 });
    expect(runFrom('copy')).toBe(6 + 7 * 65536);
    expect(machine.stats.instructions - before).toBe(1);
  });

  it('spreads a byte when the two areas overlap, also once it is compiled', () => {
    const compiled = machine.stats.instructionsByEngine.jit;
    for (let value = 1; value < 5; value++) {
      machine.memory.write(0xc000, [value]);
      Object.assign(registers, { hl: 0xc000, de: 0xc001 });
      expect(runFrom('fill')).toBe(6 + 6 + 7 * 5);
      expect([...machine.memory.read(0xc000, 7)]).toEqual([...new Array(6).fill(value), 0xff]);
    }
    expect(machine.stats.instructionsByEngine.jit).toBeGreaterThan(compiled);
  });
});
