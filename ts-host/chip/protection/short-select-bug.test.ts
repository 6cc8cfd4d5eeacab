import { describe, expect, it } from 'vitest';
import { runProtected, write } from '../../test-rigs/protection-rig';

const STALE = 0xbeef;

/** The periodic interrupt comes straight after `instruction`, at an eighth of the crystal. */
const interruptAfter = (instruction, chip, GPSCR) =>
  runProtected(
    `ld hl,${STALE}; push hl; pop hl; ld hl,0x8000; ld de,0x9000; ld bc,5
     ipset 1; ${write({ GPSCR, GCSR: 0x21 })}
     ipres; ${instruction}`,
    { chip, handlers: '.org 0x1000; jr .' },
  );

describe('an interrupt with short chip selects on', () => {
  it.each(['ioi ld a,(PDDR)', 'ioi ld a,(STACKSEG)', 'ioe ld (hl),a', 'ioe ldir'])(
    'stores no return address on the 3000 after %s',
    async (instruction) => {
      const { returnAddress, registers, notices } = await interruptAfter(instruction, '3000', 0x10);
      expect([returnAddress, registers.sp, registers.pc]).toEqual([STALE, 0xdefe, 0x1000]);
      expect(notices).toContain('lost-return-address');
    },
  );

  it.each([
    ['nop', '3000', 0x10],
    ['ioi ld a,(PDDR)', '3000', 0x00],
    ['ioi ld a,(PDDR)', '3000a', 0x10],
  ])('stores it after %s on the %s with GPSCR = %i', async (instruction, chip, GPSCR) => {
    const { returnAddress, labels } = await interruptAfter(instruction, chip, GPSCR);
    expect(returnAddress).toBe(labels.end);
  });
});
