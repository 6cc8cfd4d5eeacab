import { describe, expect, it } from 'vitest';
import { runProtected, write } from '../../test-rigs/protection-rig';

/** The manual's example, which allows 0xd810 to 0xdfef. */
const LIMITS = write({ STKLLR: 0xd8, STKHLR: 0xe0, STKCR: 1 });

describe('stack limits', () => {
  it.each([
    [0xd812, 'push hl'],
    [0xdff0, 'push hl'],
    [0xdfee, 'pop hl'],
    [0xdf00, 'ld hl,(sp+0xee)'],
    [0xc000, 'add sp,-2'],
    [0xdf00, 'ld (0xd800),hl'],
  ])('with SP = %i allow %s', async (sp, code) => {
    const { violations, stop, labels } = await runProtected(`${LIMITS} ld sp,${sp}; ${code}`);
    expect([violations, stop.pc]).toEqual([[], labels.end]);
  });

  it.each([
    [0xd811, 'push hl', 0xd80f, 'STKLLR'],
    [0xd810, 'call end', 0xd80f, 'STKLLR'],
    [0x9000, 'ex (sp),hl', 0x9000, 'STKLLR'],
    [0xdff1, 'push hl', 0xdff0, 'STKHLR'],
    [0xdfef, 'pop hl', 0xdff0, 'STKHLR'],
    [0xdf00, 'ld hl,(sp+0xef)', 0xdff0, 'STKHLR'],
    [0xdf00, 'ld (sp+0xf0),ix', 0xdff0, 'STKHLR'],
  ])('with SP = %i interrupt after %s', async (sp, code, address, register) => {
    const { violations, stop, labels } = await runProtected(`${LIMITS} ld sp,${sp}; nop; at: ${code}`);
    expect(violations).toEqual([{ kind: 'stack-limit', pc: labels.at, address, register }]);
    expect(stop.pc).toBe(labels.onStack);
  });

  it('let the push happen, and the entry below it', async () => {
    const run = await runProtected(`${LIMITS} ld sp,0xd810; ld hl,0x1234; push hl`);
    expect([run.word(0xd80e), run.word(0xd80c)]).toEqual([0x1234, run.labels.end]);
  });

  it('catch the entry of another interrupt', async () => {
    const run = await runProtected(`${LIMITS} ld sp,0xd810; ${write({ GCSR: 0x29 })}`);
    expect([run.stop.pc, run.returnAddress]).toEqual([run.labels.onStack, 0x1000]);
  });

  it('do nothing until STKCR is set', async () => {
    const { violations } = await runProtected(`${write({ STKLLR: 0xd8, STKHLR: 0xd9 })} push hl`);
    expect(violations).toEqual([]);
  });

  it('come before write protection when one push breaks both', async () => {
    const run = await runProtected(`${LIMITS} ${write({ WPHR: 1, WPCR: 1 })} ld sp,0x9000; push hl`);
    expect(run.stop.pc).toBe(run.labels.onStack);
  });
});
