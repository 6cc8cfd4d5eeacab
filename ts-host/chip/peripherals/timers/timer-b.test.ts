import { describe, expect, it } from 'vitest';
import { createTimerRig } from '../../../test-rigs/timer-rig';

const countOf = (rig) => rig.read('TBCLR') | (rig.read('TBCMR') << 2);

describe('Timer B', () => {
  it.each([
    ['perclk/2', { TBCR: 0x00, TBCSR: 1 }, 2],
    ['perclk/16', { TBCR: 0x08, TBCSR: 1 }, 16],
    ['A1, which TBCSR does not gate', { TAT1R: 4, TACSR: 1, TBCR: 0x04 }, 10],
  ])('counts %s in ten bits', (_, setup, period) => {
    const rig = createTimerRig(setup);
    rig.advance((1024 + 0x2a5) * period);
    expect([rig.read('TBCMR'), rig.read('TBCLR')]).toEqual([0x80, 0xa5]);
  });

  it('keeps its count while stopped and across a change of clock', () => {
    const rig = createTimerRig({ TBCSR: 1 });
    rig.advance(600);
    rig.write('TBCSR', 0);
    rig.advance(1000);
    rig.set({ TBCR: 0x08, TBCSR: 1 });
    rig.advance(160);
    expect(countOf(rig)).toBe(310);
  });

  it('interrupts as the counter reaches the match, and once for each write of the LSB', () => {
    const rig = createTimerRig({ TBCR: 3, TBM2R: 0x40, TBL2R: 0x2c, TBCSR: 0x05 });
    rig.advance(599);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.advance(1);
    expect([rig.interrupts.pendingPriority, rig.read('TBCSR'), rig.interrupts.pendingPriority]).toEqual([
      3, 4, 0,
    ]);
    rig.advance(4096);
    expect(rig.read('TBCSR')).toBe(0);
    rig.write('TBL2R', 0x2c);
    expect(rig.pulses.B2.timeOf(2)).toBe(600 + 3 * 2048);
  });

  it('keeps a second value in the holding register until the first has matched', () => {
    const rig = createTimerRig({ TBL1R: 100, TBCSR: 1 });
    rig.advance(2);
    rig.set({ TBL1R: 70 });
    rig.set({ TBL1R: 50 });
    expect([1, 2, 3].map((n) => rig.pulses.B1.timeOf(n))).toEqual([200, 2048 + 100, Infinity]);
  });

  it('replaces a value that no clock has yet moved on from the holding register', () => {
    const rig = createTimerRig({ TBL1R: 100 });
    rig.set({ TBL1R: 50, TBM1R: 0x40, TBCSR: 1 });
    expect([1, 2].map((n) => rig.pulses.B1.timeOf(n))).toEqual([612, Infinity]);
  });

  it('says how long each readable register stays as it is', () => {
    const rig = createTimerRig({ TBCR: 0x08, TBL1R: 10, TBCSR: 1 });
    rig.advance(20);
    expect(['TBCLR', 'TBCMR', 'TBCSR'].map(rig.steadyClocks)).toEqual([12, 4076, 140]);
  });

  it('moves its interrupt, and tells its users, when A1 changes under it', () => {
    const rig = createTimerRig({ TBCR: 0x05, TBCSR: 0x02, TBL1R: 11 });
    const forecasts = [];
    rig.pulses.B1.onChange(() => forecasts.push(rig.pulses.B1.timeOf(1)));
    rig.set({ TACSR: 1, TAT1R: 9 });
    expect(forecasts).toEqual([22, 202]);
    rig.advance(201);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.advance(1);
    expect(rig.interrupts.pendingPriority).toBe(1);
  });
});
