import { describe, expect, it } from 'vitest';
import { ENGINE_NAMES } from '../ts-host/machine/run/engines';
import { bootToSource, STOP } from '../ts-host/test-rigs/cpu-rig';

const SOURCE = `
  eight: ld b,50; again: .ds 8,0x76; inc a; djnz again; ${STOP}
  nine: .ds 9,0x76; inc a; ${STOP}
  debug: ld b,50; trap: rst 0x28; djnz trap; ${STOP}
  crystal: ld b,100; count: ld a,(0x9000); push af; pop af; djnz count; ${STOP}
  word: ioi ld (0x0026),hl; ioi ld hl,(0x0026); ioe inc (hl); ${STOP}
  .org 0x2050; inc c; ret`;

describe.each(ENGINE_NAMES)('the CPU on %s', async (engine) => {
  const { machine, labels, system, registers, runFrom } = await bootToSource(SOURCE, { engine });
  const { io } = system.context;
  /** The later runs are compiled. */
  const thrice = (label) => [runFrom(label), runFrom(label), runFrom(label)];
  const each = (clocks) => [clocks, clocks, clocks];

  it('runs 8 prefixes, and takes 9 for an undefined opcode', () => {
    expect(thrice('eight')).toEqual(each(4 + 50 * (16 + 2 + 5)));
    expect([runFrom('nine'), registers.pc]).toEqual([0, labels.nine]);
  });

  it('makes RST 28 a NOP for as long as BDCR says', () => {
    registers.iir = 0x20;
    for (const bdcr of [0x00, 0x80, 0x00]) {
      io.write(0x1c, bdcr);
      registers.c = 0;
      expect(thrice('debug')).toEqual(each(4 + 50 * (5 + (bdcr ? 2 : 10 + 2 + 8))));
      expect(registers.c).toBe(bdcr ? 0 : 150);
    }
  });

  it('makes each I/O access at the end of its bus cycle, low byte first', () => {
    const [start, seen] = [machine.cycles, []];
    const stop = system.io.watch({
      accessed: ({ address, value }) => seen.push([machine.cycles - start, address, value]),
    });
    registers.hl = 0x1234;
    runFrom('word');
    stop();
    // A prefix and 7 clocks come before each word, and a prefix and 3 before the byte.
    expect(seen).toEqual([
      [9 + 2, 0x26, 0x34],
      [9 + 4, 0x27, 0x12],
      [13 + 9 + 2, 0x26, 0xff],
      [13 + 9 + 4, 0x27, 0xff],
      [26 + 5 + 17, 0xffff, 0xff],
      [26 + 5 + 34, 0xffff, 0x00],
    ]);
  });

  it("charges each bus cycle its own bank's wait states, as they change", () => {
    const before = machine.stats.instructionsByEngine[engine];
    const waits = [4, 2, 1, 0];
    for (const code of [0, 1, 2, 3]) {
      for (const data of [0, 1, 2, 3]) {
        io.write(0x14, (code << 6) | 0x08);
        io.write(0x16, (data << 6) | 0x05);
        const pass = 9 + 10 + 7 + 5 + 7 * waits[code] + 5 * waits[data];
        expect(thrice('crystal')).toEqual(each(4 + 2 * waits[code] + 100 * pass));
      }
    }
    // Of 19,200. Compiled code stands aside when the wait states that it was made for change.
    expect(machine.stats.instructionsByEngine[engine] - before).toBeGreaterThan(19_200 / 4);
  });
});
