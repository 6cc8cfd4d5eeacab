import { describe, expect, it } from 'vitest';
import * as L from '../../../as-core/layout';
import { systemOf } from '../../machine/machine';
import { runProtected, TO_USER_MODE, write } from '../../test-rigs/protection-rig';

const RETURNING = { handlers: '.org 0x1090; sures; ipres; ret' };
/** Stores a byte in each 4 KB of physical memory, through the XPC window. */
const SWEEP = `
  ld b,0
  next: ld a,b; sub 0x0e; ld xpc,a; ld (0xe800),a; djnz next`;
const pages = (first, count) => Array.from({ length: count }, (_, index) => first + index);

describe('write protection', () => {
  it.each([
    [{ WPLR: 0x81 }, { WPLR: [...pages(0x00, 16), ...pages(0x70, 16)] }],
    [{ WPHR: 0x82 }, { WPHR: [...pages(0x90, 16), ...pages(0xf0, 16)] }],
    [
      { WPSAR: 0x09, WPSALR: 0x81, WPSAHR: 0x02, WPSBR: 0xfa, WPSBLR: 0x04, WPSBHR: 0x80 },
      { WPSALR: [0x90, 0x97], WPSAHR: [0x99], WPSBLR: [0xa2], WPSBHR: [0xaf] },
    ],
    [{ WPSALR: 0x03, WPSAR: 0x0b, WPHR: 0x08 }, { WPHR: pages(0xb0, 16) }],
  ])('with %o refuses just its pages', async (settings, expected) => {
    const { violations } = await runProtected(write(settings) + TO_USER_MODE + SWEEP, RETURNING);
    const refused = {};
    for (const { register, address } of violations.toSorted((a, b) => a.address - b.address))
      (refused[register] ??= []).push(address >> 12);
    expect(refused).toEqual(expected);
  });

  it.each([
    ['User', 0, true],
    ['User', 1, true],
    ['System', 0, false],
    ['System', 1, true],
  ])('in %s mode with WPCR = %i: refused is %s', async (mode, WPCR, refused) => {
    const { word, stop, labels } = await runProtected(`
      ${write({ WPSAR: 8, WPSALR: 1, WPCR })} ${mode === 'User' ? TO_USER_MODE : ''}
      ld hl,0x1234; ld (0x8000),hl`);
    expect([word(0x8000), stop.pc]).toEqual(refused ? [0, labels.onWrite] : [0x1234, labels.end]);
  });

  const PAGE_1 = write({ WPSAR: 8, WPSALR: 2, WPCR: 1 });

  it('stores the half of a word that lies outside, and reports the instruction once', async () => {
    const run = await runProtected(`${PAGE_1} ld hl,0x1234; at: ld (0x8fff),hl; next: nop`);
    expect([run.word(0x8fff), run.returnAddress]).toEqual([0x0034, run.labels.next]);
    expect(run.violations).toEqual([
      { kind: 'write-protection', pc: run.labels.at, address: 0x81000, register: 'WPSALR' },
    ]);
  });

  it('covers LDP', async () => {
    const { word, violations } = await runProtected(`${PAGE_1} ld a,8; ld hl,0x1234; ldp (0x1010),hl`);
    expect([word(0x9010), violations.length]).toEqual([0, 1]);
  });

  it('interrupts a block move at its first refused byte', async () => {
    const run = await runProtected(`${PAGE_1} ld hl,0; ld de,0x8f00; ld bc,0x300; at: ldir`);
    expect([run.registers.de, run.registers.bc, run.returnAddress]).toEqual([0x9001, 0x1ff, run.labels.at]);
  });

  it('holds its request while System mode is at priority 3', async () => {
    const run = await runProtected(`${PAGE_1} ipset 3; ld (0x9000),a; nop; nop; ipres; nop; next: nop`);
    expect(run.returnAddress).toBe(run.labels.next);
  });

  it('lets writes through again once it is lifted', async () => {
    const { word } = await runProtected(`${PAGE_1} ${write({ WPSALR: 0 })}
      ld a,0x81-0x0f; ld xpc,a; ld hl,0x1234; ld (0x9000),hl; ld (0xf002),hl`);
    expect([word(0x9000), word(0x9002)]).toEqual([0x1234, 0x1234]);
  });

  it("leaves a debugger's watch on a page alone", async () => {
    const rule = L.PAGE_RULES + 0x81;
    const { machine } = await runProtected(PAGE_1 + write({ WPSALR: 0 }), {
      attach: (machine) => (systemOf(machine).core.memory.u8[rule] = L.READS_WATCHED),
    });
    expect(systemOf(machine).core.memory.u8[rule]).toBe(L.READS_WATCHED);
  });
});
