import { describe, expect, it } from 'vitest';
import { bootToSource } from '../../../test-rigs/cpu-rig';

/** A7 is slow, and pulses every 10,000 clocks. A4 has the period under test, and the rest pulse every 2 clocks or 40. */
const timers = (a4) =>
  `ld a,${a4 / 2 - 1}; ioi ld (TAT4R),a; ld a,19; ioi ld (TAT1R),a; ld a,249; ioi ld (TAT7R),a`;
const START = 'ld a,0x80; ioi ld (TACR),a; ld a,1; ioi ld (TACSR),a; ld de,0';
/** Makes a pass take about 60 clocks. */
const PAUSE = 'mul; mul; mul';
/** IY counts the pulses of A7, and IX sums the flags that came with them. */
const poll = (body) => `wait: ${body}; bit 7,a; jr z,wait; ld e,a; add ix,de; inc iy; jr wait`;

async function compare(source) {
  const run = async (skips) => {
    const { machine, system } = await bootToSource(source, { engine: 'blocks' });
    system.runner.skipsIdleLoops = skips;
    const stops = [{ cycles: 70_001 }, { instructions: 5003 }, { cycles: 300_000 }].map((limit) => ({
      ...machine.run(limit),
      ...machine.registers.toJSON(),
      timer: structuredClone(system.context.units.get('timerA').state),
    }));
    return { stops, skipped: machine.stats.skippedInstructions / machine.stats.instructions };
  };
  const [plain, skipping] = [await run(false), await run(true)];
  expect(skipping.stops).toEqual(plain.stops);
  expect(plain.stops[2].iy).toBeGreaterThan(30);
  return skipping.skipped;
}

describe('a loop that polls one flag of TACSR', () => {
  const once = poll(`${PAUSE}; ioi ld a,(TACSR)`);

  it.each([2, 12, 40])('is skipped while another counter pulses every %i clocks', async (period) => {
    expect(await compare(`${timers(period)}; ${START}; ${once}`)).toBeGreaterThan(0.5);
  });

  it.each([54, 56, 58, 60, 62, 64, 66, 144, 512])(
    'sees the same flags with or without the skip, beside a period of %i clocks',
    async (period) => {
      await compare(`${timers(period)}; ${START}; ${once}`);
    },
  );

  it.each([14, 16, 18])(
    'misses a beat of %i clocks as often when it reads twice in a row',
    async (period) => {
      const twice = `wait: ${PAUSE}; nop; ioi ld a,(TACSR); ioi ld a,(TACSR); and 0x10; jr nz,wait; inc iy; jr wait`;
      await compare(`ld a,${period / 2 - 1}; ioi ld (TAT4R),a; ${START}; ${twice}`);
    },
  );
});
