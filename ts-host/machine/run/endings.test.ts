import { describe, expect, it } from 'vitest';
import { bootAssembly, runAssembly, SET_UP } from '../../test-rigs/firmware';

const limits = { cycles: 50_000 };

describe('a run', () => {
  it.each(['jr here', 'jp here', 'xor a; here2: jr z,here2'])('halts at "%s"', async (jump) => {
    const { stop, labels } = await runAssembly(`${SET_UP} here: ${jump}`);
    expect(stop).toMatchObject({ reason: 'halted', pc: labels.here2 ?? labels.here });
  });

  it("exits with register A after SDCC's RST 28 and jump", async () => {
    const { stop } = await runAssembly(
      `${SET_UP} ld a,1; ld iir,a; ld a,42; rst 0x28; jr .; .org 0x150; ret`,
    );
    expect(stop).toMatchObject({ reason: 'exited', exitCode: 42 });
  });

  it.each([
    ['ipset 0', 'limit'],
    ['ipset 1', 'halted'],
  ])('with a priority 1 source and %s ends as "%s"', async (ipset, reason) => {
    const { stop } = await runAssembly(`${SET_UP} ld a,1; ioi ld (TBCR),a; ${ipset}; jr .`, { limits });
    expect(stop.reason).toBe(reason);
  });

  it('goes on after DJNZ to itself, and after any jump to itself with stayOn', async () => {
    const { stop, registers } = await runAssembly(`${SET_UP} djnz .; ld a,7; jr .`, { limits, stayOn: true });
    expect([stop.reason, registers.a]).toEqual(['limit', 7]);
  });

  it('lets the last serial byte out before it halts', async () => {
    const { stop, output } = await runAssembly(`${SET_UP} ld a,5; ioi ld (TAT4R),a; ld a,1; ioi ld (TACSR),a
      ld a,0x40; ioi ld (PCFR),a; ld a,'!'; ioi ld (SADR),a; jr .`);
    expect([stop.reason, output]).toEqual(['halted', '!']);
    expect(stop.cycles).toBeGreaterThan(10 * 16 * 6 * 2);
  });

  it('names an undefined opcode with its prefix and both addresses', async () => {
    const { stop } = await runAssembly('ljp 0x12,0xe000; .org 0x20000; .db 0xd3,0xed,0x00');
    const message = 'Undefined opcode D3 ED 00 at 0xE000 (physical 0x20000)';
    expect(stop).toEqual({ reason: 'fault', message, pc: 0xe000, cycles: 10 + 4 * 4 });
  });
});

describe('a notice', () => {
  it.each([
    ['jp 0x4000', /erased memory at physical address 0x04000/, 0x4000],
    ['ld a,0xc6; ioi ld (MB3CR),a; ljp 0xb2,0xe000', /unmapped memory at physical address 0xC0000/, 0xe000],
    ['jp go; .org 0x100; go: ld (0x4000),a; jr go', /flash without the unlock sequence/, 0x100],
  ])('explains "%s" once, with the PC', async (source, text, pc) => {
    const { machine } = await bootAssembly(`${SET_UP} ${source}`);
    const notices = [];
    machine.on('notice', (notice) => notices.push(notice));
    machine.run({ cycles: 2000 });
    expect(notices).toEqual([{ kind: expect.any(String), message: expect.stringMatching(text), pc }]);
  });

  it('does not take an RST 38 that is meant for blank memory', async () => {
    const { notices, stop } = await runAssembly(`${SET_UP} rst 0x38; jr .; .org 0x70; ret`);
    expect([notices, stop.reason]).toEqual([[], 'halted']);
  });
});
