import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

const holding = (rig) =>
  [5, 4, 3, 2, 1, 0].reduce((count, index) => count * 256 + rig.read(`RTC${index}R`), 0);

describe('real-time clock', () => {
  it('shows the count as of the last write to RTC0R, and wraps at 48 bits', () => {
    const rig = createPinsRig();
    rig.rtc.count = 0xffff_ffff_ff00;
    rig.advanceSlow(0x12);
    rig.write('RTC0R', 0);
    rig.advanceSlow(0x100);
    rig.write('RTC1R', 0);
    expect(holding(rig)).toBe(0xffff_ffff_ff12);
    rig.write('RTC0R', 0xaa);
    expect(holding(rig)).toBe(0x12);
  });

  it.each([
    [[0x40, 0x80], 0],
    [[0x80], 500],
    [[0xc0, 0x41], 500],
    [[0x40, 0x00, 0x80], 500],
    [[0x40, 0x80, 0x41], 0],
    [[0x40, 0xc0, 0x4d, 0x61, 0x00, 0x41], 0x0100_0101_0002],
    [[0x40, 0xc0, ...Array(257).fill(0x42)], 0x0100],
  ])('follows RTCCR sequence %#', (codes, count) => {
    const rig = createPinsRig();
    rig.advanceSlow(500);
    rig.writeAll('RTCCR', ...codes);
    rig.advanceSlow(7);
    expect(rig.rtc.count).toBe(count + 7);
  });

  it('survives every reset, and a cut of the power', () => {
    const rig = createPinsRig();
    rig.advanceSlow(1234);
    rig.context.reset('watchdog');
    rig.context.reset('pin');
    expect(rig.rtc.count).toBe(1234);
    rig.context.reset('power');
    expect(rig.rtc.count).toBe(1234);
  });

  it('calls a byte steady only until the counter changes it', () => {
    const rig = createPinsRig();
    rig.advanceSlow(200);
    rig.write('RTC0R', 0);
    rig.advanceSlow(6);
    // A period of the 32 kHz clock is 44,236,800 / 32,768 = 1,350 ticks.
    expect(['RTC0R', 'RTC1R'].map((name) => rig.register(name).steadyFor())).toEqual([0, 50 * 1350]);
  });

  it.each([-1, 0.5, 2 ** 48, NaN])('refuses the count %d', (count) => {
    expect(() => (createPinsRig().rtc.count = count)).toThrow(/RTC count must be/);
  });
});
