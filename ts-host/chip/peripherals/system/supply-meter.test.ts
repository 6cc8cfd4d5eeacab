import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

describe('supply current', () => {
  // At 3.3 V, Vc is 3.135: the logic takes 1.77705 mA per MHz, and the oscillator 0.9405 + 0.174075 per MHz.
  const RUNNING = 1.77705 * 10 + 0.9405 + 0.174075 * 10;
  const SLEEPY = (1.77705 * 32.768 + 15.675 + 4.8345 + 6.4779) / 1000;

  it('weighs each mode by the time spent in it, across resets', () => {
    const rig = createPinsRig({ crystalHz: 10e6, watchdog: false });
    rig.write('GCSR', 0x08);
    rig.advanceSlow(32768);
    rig.context.reset('pin');
    rig.write('GCSR', 0x14);
    rig.advanceSlow(3 * 32768);
    const { modes, averageMilliamps, milliampHours } = rig.supply.estimate();
    expect(modes).toEqual([
      { name: 'osc', cpuHz: 10e6, seconds: 1, milliamps: expect.closeTo(RUNNING, 6) },
      { name: '32 kHz, main oscillator off', cpuHz: 32768, seconds: 3, milliamps: expect.closeTo(SLEEPY, 6) },
    ]);
    expect(averageMilliamps).toBeCloseTo((RUNNING + 3 * SLEEPY) / 4, 6);
    expect(milliampHours).toBeCloseTo((RUNNING + 3 * SLEEPY) / 3600, 9);
  });

  it('still pays for a main oscillator that runs unused', () => {
    const rig = createPinsRig({ crystalHz: 10e6 });
    expect(rig.supply.estimate().averageMilliamps).toBe(0);
    rig.write('GCSR', 0x10);
    rig.advanceSlow(100);
    expect(rig.supply.estimate().averageMilliamps).toBeCloseTo(SLEEPY + 0.9405 + 1.74075, 6);
  });
});
