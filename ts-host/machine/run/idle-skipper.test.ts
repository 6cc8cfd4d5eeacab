import { describe, expect, it } from 'vitest';
import { bootToSource, STOP } from '../../test-rigs/cpu-rig';

const TICKING = 'ld a,0x20; ld iir,a; ld a,0x09; ioi ld (GCSR),a; ipset 0';
const TICK_HANDLER = `.org 0x2000; push af; ioi ld a,(GCSR); ld a,1; ld (0x9000),a; inc iy; pop af; ipres; ret`;
const IDLE = {
  'a jump to itself under interrupts': `${TICKING}; jr .`,
  'a wait for a flag in RAM': `${TICKING}; ld hl,0x9000; wait: bit 0,(hl); jr z,wait; ld (hl),0; inc de; jr wait`,
  'a wait that calls a function': `${TICKING}; wait: call test; jr wait; test: push bc; ld b,3; djnz .; pop bc; ret`,
  'a wait for Timer B': `ld a,0x08; ioi ld (TBCR),a; ld a,1; ioi ld (TBCSR),a
    arm: ioi ld (TBL1R),a; wait: ioi ld a,(TBCSR); and 2; jr z,wait; inc de; jr arm`,
  'a wait for a pin': 'wait: ioi ld a,(PEDR); rra; jr c,wait; inc de; jr wait',
  'a loop that feeds the watchdog': 'ld a,0x53; feed: ioi ld (WDTCR),a; jr feed',
};
const BUSY = {
  'counts in a register': 'count: inc hl; jr count',
  'counts in memory': 'ld hl,0x9000; count: inc (hl); xor a; jr count',
  'reads external I/O': 'poll: ioe ld a,(0); jr poll',
};

async function runTo(source, limits, skips, engine = 'blocks') {
  const { machine, system } = await bootToSource(`${source}; ${TICK_HANDLER}`, { engine });
  system.runner.skipsIdleLoops = skips;
  machine.schedule(0.0123, () => machine.pins.PE0.drive(false));
  machine.schedule(0.0124, () => machine.pins.PE0.drive(true));
  const stops = limits.map((limit) => ({ ...machine.run(limit), ...machine.registers.toJSON() }));
  const { context, memory } = system;
  const state = {
    stops,
    time: context.scheduler.save(),
    units: [...context.units].map(([name, unit]) => [name, unit.state]),
    ram: Buffer.from(memory.chips[1].bytes.subarray(0, 0x6000)).toString('hex'),
  };
  return { state, stats: machine.stats };
}

describe('idle skipping', () => {
  const limits = [{ cycles: 2001 }, { seconds: 0.001 }, { cycles: 600_001 }, { instructions: 30_001 }];

  it.each(Object.keys(IDLE))('skips %s, and ends as if it had not', async (name) => {
    const plain = await runTo(IDLE[name], limits, false);
    expect(plain.stats.skippedInstructions).toBe(0);
    for (const engine of ['interpreter', 'jit']) {
      const { state, stats } = await runTo(IDLE[name], limits, true, engine);
      expect(state).toEqual(plain.state);
      expect(stats.skippedInstructions).toBeGreaterThan(stats.instructions / 2);
    }
  });

  it.each(Object.keys(BUSY))('leaves a loop that %s', async (name) => {
    expect((await runTo(BUSY[name], limits, true)).stats.skippedInstructions).toBe(0);
  });

  describe('of a wait for flash', () => {
    // The routine runs from RAM. With XPC at 0x32, the window starts at 0x40000, the second flash quadrant.
    const erase = (wait) => `ld a,0xc0; ioi ld (MB0CR),a; ioi ld (MB1CR),a; jp erase; .org 0x9000
      erase: ld a,0x32; ld xpc,a; ld hl,0x5555; ld de,0x2aaa; ld a,0x55
      ld (hl),0xaa; ld (de),a; ld (hl),0x80; ld (hl),0xaa; ld (de),a; ld hl,0xe000; ld (hl),0x30
      wait: ${wait}; ${STOP}`;

    it.each([
      ['the toggle bit', 'ld a,(hl); xor (hl); jr nz,wait'],
      ['the data bit, with one read a pass', 'ld a,(hl); or a; jp p,wait'],
      ['the data bit, leaving no trace in a register', 'bit 7,(hl); jr z,wait'],
    ])('skips the polling of %s, and ends as if it had not', async (_, wait) => {
      const stops = [{ cycles: 100_001 }, { cycles: 100_000 }, { seconds: 1 }];
      const plain = await runTo(erase(wait), stops, false);
      const { state, stats } = await runTo(erase(wait), stops, true);
      expect(state).toEqual(plain.state);
      // An erase takes 18 ms.
      expect(stats.emulatedSeconds).toBeCloseTo(0.018, 3);
      expect(stats.skippedInstructions).toBeGreaterThan(0.99 * stats.instructions);
    });
  });

  it('counts a month of skipped jumps in the instructions, but never in mips', async () => {
    const { machine } = await bootToSource('jr .', { watchdog: false, stayOn: true });
    const [before, clocks] = [machine.stats, 30 * 86400 * 22_118_400];
    machine.run({ cycles: clocks });
    const { cycles, instructions, skippedInstructions, mips, hostSeconds } = machine.stats;
    expect([cycles - before.cycles, instructions - before.instructions]).toEqual([clocks, clocks / 5]);
    expect(Math.round(mips * 1e6 * hostSeconds)).toBe(instructions - skippedInstructions);
    expect(skippedInstructions).toBeGreaterThan(0.999 * instructions);
  });
});
