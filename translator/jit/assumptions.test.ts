import { describe, expect, it } from 'vitest';
import { runAssembly, SET_UP } from '../../ts-host/test-rigs/firmware';

const compiledShare = ({ stats }) => stats.instructionsByEngine.jit / stats.instructions;
const limits = { cycles: 5_000_000 };

describe('a region whose assumptions fail', () => {
  it('follows a frame pointer that moves against SP, and is compiled again', async () => {
    // LDP is interpreted, so a region starts after it. IX points at 3 for 100 calls, and then at 5 for 9,900.
    const { registers, machine } = await runAssembly(
      `${SET_UP} ld hl,0x0503; push hl; ld ix,0; add ix,sp; ld iy,0; ld d,0
       ld bc,100; call sum; inc ix; ld bc,9900; call sum; jr .
       sum: ldp hl,(hl); ld e,(ix+0); add iy,de; dec bc; ld a,b; or c; jr nz,sum; ret`,
      { limits, tuning: { hotAfter: 4 } },
    );
    expect(registers.iy).toBe(100 * 3 + 9900 * 5);
    expect(compiledShare(machine)).toBeGreaterThan(0.5);
  });

  it('traps its stores once code has appeared in their page', async () => {
    // The loop stores to 0x9001. Later that is the operand of LD A,n in a routine which has already run.
    const { registers } = await runAssembly(
      `${SET_UP} ld c,1; call fill
       ld a,0x3e; ld (0x9000),a; ld a,0xc9; ld (0x9002),a; call 0x9000; ld d,a
       ld c,77; call fill; call 0x9000; jr .
       fill: ld b,200; again: ld a,c; ld (0x9001),a; djnz again; ret`,
      { limits },
    );
    expect([registers.d, registers.a]).toEqual([1, 77]);
  });
});
