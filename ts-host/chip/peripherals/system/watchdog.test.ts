import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

/** Checks that the reset comes on the last of these steps and no sooner. */
function expectBiteAfter(rig, steps, advance = rig.advanceSlow) {
  rig.resets.length = 0;
  advance(steps - 1);
  expect(rig.resets).toEqual([]);
  advance(1);
  expect(rig.resets).toEqual(['watchdog']);
}

describe('watchdog', () => {
  it('bites 2 s after reset, says so, and holds /WDTOUT low through the reset for one slow clock', () => {
    const rig = createPinsRig();
    expectBiteAfter(rig, 65536);
    expect(rig.notices).toEqual(['watchdog']);
    rig.context.reset('watchdog');
    expect(rig.pins.WDTOUT.level).toBe(false);
    rig.advanceSlow(1);
    expect(rig.pins.WDTOUT.level).toBe(true);
  });

  it.each([
    [0x5a, 65536],
    [0x57, 32768],
    [0x59, 16384],
    [0x53, 8192],
  ])('restarts on code %i for %i slow clocks, a period that only its own reset keeps', (code, period) => {
    const rig = createPinsRig();
    rig.advanceSlow(1000);
    rig.write('WDTCR', code);
    rig.advanceSlow(10);
    rig.write('WDTCR', 0x55);
    expectBiteAfter(rig, period - 10);
    rig.context.reset('watchdog');
    expectBiteAfter(rig, period);
    rig.context.reset('pin');
    expectBiteAfter(rig, 65536);
  });

  it.each([0x51, 0x52, 0x53])('is off after WDTTR = %i then 0x54, until another write', (code) => {
    const rig = createPinsRig();
    rig.writeAll('WDTTR', code, 0x54);
    rig.write('WDTCR', 0x5a);
    rig.advanceSlow(1e6);
    expect(rig.resets).toEqual([]);
    rig.write('WDTTR', 0);
    expectBiteAfter(rig, 65536);
  });

  it.each([[[0x54]], [[0x51, 0x00, 0x54]]])('keeps counting after WDTTR = %j', (codes) => {
    const rig = createPinsRig();
    rig.advanceSlow(36);
    rig.writeAll('WDTTR', ...codes);
    expectBiteAfter(rig, 65500);
  });

  it.each([
    [0x51, 8192],
    [0x52, 32],
    [0x53, 32],
  ])('in test mode %i counts 0.25 s in %i peripheral clocks', (code, clocks) => {
    const rig = createPinsRig();
    rig.write('WDTTR', code);
    rig.write('WDTCR', 0x53);
    expectBiteAfter(rig, clocks, rig.advance);
  });

  it('sets no alarm when the options turn it off', () => {
    const rig = createPinsRig({ watchdog: false });
    rig.write('WDTCR', 0x53);
    rig.write('WDTTR', 0x52);
    expect(rig.scheduler.nextTick).toBe(Infinity);
  });
});

describe('secondary watchdog', () => {
  it.each([
    [[], 256],
    [[0], 1],
    [[99], 100],
  ])('with SWDTR writes %j interrupts %i slow clocks after 0x5F, until the next', (writes, clocks) => {
    const rig = createPinsRig();
    rig.writeAll('SWDTR', ...writes);
    rig.advanceSlow(1000);
    expect(rig.interrupts.canInterrupt(0)).toBe(false);
    for (let round = 0; round < 2; round++) {
      rig.write('WDTCR', 0x5f);
      rig.advanceSlow(clocks - 1);
      expect(rig.interrupts.pendingPriority).toBe(0);
      rig.advanceSlow(1);
      expect([rig.interrupts.pendingPriority, rig.interrupts.winner().source]).toEqual([
        3,
        'secondaryWatchdog',
      ]);
    }
  });

  it.each([
    [[0x5a, 0x52, 0x44], 0],
    [[0x5a, 0x52, 0x00, 0x44], 3],
  ])('after SWDTR writes %j requests at priority %i', (writes, priority) => {
    const rig = createPinsRig();
    rig.write('WDTCR', 0x5f);
    rig.advanceSlow(256);
    rig.writeAll('SWDTR', ...writes);
    rig.advanceSlow(1000);
    expect(rig.interrupts.pendingPriority).toBe(priority);
  });

  it('does not exist on the 3000, where 0x5F restarts nothing', () => {
    const rig = createPinsRig({ revision: '3000' });
    expect(rig.register('SWDTR')).toBeUndefined();
    rig.advanceSlow(36);
    rig.write('WDTCR', 0x5f);
    expectBiteAfter(rig, 65500);
    expect(rig.interrupts.pendingPriority).toBe(0);
  });
});
