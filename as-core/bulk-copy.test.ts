import { describe, expect, it } from 'vitest';
import { systemOf } from '../ts-host/machine/machine';
import { runAssembly, SET_UP } from '../ts-host/test-rigs/firmware';

const PATTERN = Array.from({ length: 0x3000 }, (_, i) => (i * 7 + (i >> 8)) & 0xff);
const START = 0x8000;

describe('a long block move', () => {
  it.each([
    ['ldir', 'apart', 0x8010, 0x9800, 0x1234],
    ['ldir', 'just ahead of its source', 0x8ff0, 0x8ff3, 0x500],
    ['ldir', 'just behind its source', 0x8ff3, 0x8ff0, 0x500],
    ['lddr', 'apart', 0x9300, 0xafff, 0x1234],
    ['lddr', 'just ahead of its source', 0x9010, 0x900d, 0x500],
    ['lddr', 'just behind its source', 0x900d, 0x9010, 0x500],
  ])(
    '%s to a place %s copies a byte at a time, in 6 clocks and 7 a byte',
    async (move, _, from, to, count) => {
      const run = (instruction: string) =>
        runAssembly(`${SET_UP} ld hl,${from}; ld de,${to}; ld bc,${count}; ${instruction}; jr .`, {
          attach: (machine) => {
            const { memory } = systemOf(machine);
            memory.load(memory.chips[1], 0, Uint8Array.from(PATTERN));
          },
        });
      const expected = [...PATTERN];
      const step = move === 'ldir' ? 1 : -1;
      for (let i = 0; i !== count * step; i += step) expected[to - START + i] = expected[from - START + i];

      const [moved, unmoved] = [await run(move), await run('')];
      expect([...moved.machine.memory.read(START, PATTERN.length)]).toEqual(expected);
      expect(moved.stop.cycles - unmoved.stop.cycles).toBe(6 + 7 * count);
    },
  );
});
