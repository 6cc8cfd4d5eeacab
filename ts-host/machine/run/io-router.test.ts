import { describe, expect, it } from 'vitest';
import { runAssembly, SET_UP } from '../../test-rigs/firmware';
import { write } from '../../test-rigs/protection-rig';

const [READ, WRITE] = ['ioe ld a,(0x6000)', 'ioe ld (0x6000),a'];

describe('an external I/O cycle', () => {
  // A cycle is 2 clocks and its wait states. A chip select lasts for all of it, and a strobe starts a clock later.
  it.each([
    ['a chip select', 0x08, READ, 'PE3', 17],
    ['a chip select', 0xc8, WRITE, 'PE3', 3],
    ['a read strobe', 0x58, READ, 'PE3', 8],
    ['a shortened read strobe', 0x5a, READ, 'PE3', 7],
    ['a write strobe', 0xa8, WRITE, 'PE3', 4],
    ['an active-high write strobe', 0xac, WRITE, 'PE3', 4],
    ['/IORD', 0x88, READ, 'IORD', 4],
    ['/IOWR', 0x08, WRITE, 'IOWR', 16],
  ])('gives %s, with IB3CR = %i, its width', async (_, IB3CR, access, pin, width) => {
    const { attached } = await runAssembly(
      `${SET_UP} ${write({ IB3CR, PEFR: 8, PEDDR: 8 })} ld b,3; loop: ${access}; djnz loop; jr .`,
      {
        attach: (machine) => {
          const edges = [];
          machine.pins[pin].onChange(() => machine.registers.b && edges.push(machine.cycles));
          return edges;
        },
      },
    );
    expect(attached).toHaveLength(6);
    expect([0, 2, 4].map((edge) => attached[edge + 1] - attached[edge])).toEqual([width, width, width]);
  });
});
