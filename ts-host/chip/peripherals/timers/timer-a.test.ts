import { describe, expect, it } from 'vitest';
import { createTimerRig } from '../../../test-rigs/timer-rig';

const nextPulses = (train, length) => Array.from({ length }, (_, n) => train.timeOf(train.count + n + 1));

describe('Timer A', () => {
  it('stands still until bit 0 of TACSR is set', () => {
    const rig = createTimerRig();
    rig.advance(1000);
    expect([rig.read('TACSR'), rig.pulses.A4.period, rig.pulses.A4.timeOf(1)]).toEqual([
      0,
      Infinity,
      Infinity,
    ]);
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('A%i divides perclk/2 by n + 1, or perclk once TAPR is 0', (n) => {
    const rig = createTimerRig({ [`TAT${n}R`]: 127, TACSR: 1 });
    expect(rig.pulses[`A${n}`].period).toBe(256);
    rig.write('TAPR', 0);
    expect(rig.pulses[`A${n}`].period).toBe(128);
  });

  it('cascades A2 to A7 from A1, and never A8 to A10', () => {
    const { pulses } = createTimerRig({ TAT1R: 9, TAT7R: 2, TACR: 0xfc, TACSR: 1 });
    expect([pulses.A1, pulses.A2, pulses.A7, pulses.A8].map(({ period }) => period)).toEqual([20, 20, 60, 2]);
  });

  it('takes a new time constant only when the counter next reloads', () => {
    const rig = createTimerRig({ TAT4R: 99, TACSR: 1 });
    rig.advance(50);
    rig.write('TAT4R', 4);
    expect(nextPulses(rig.pulses.A4, 3)).toEqual([202, 212, 222]);
  });

  it('holds its count while the clock is off', () => {
    const rig = createTimerRig({ TAT4R: 99, TACSR: 1 });
    rig.advance(50);
    rig.write('TACSR', 0);
    rig.advance(1000);
    rig.write('TACSR', 1);
    expect(nextPulses(rig.pulses.A4, 1)).toEqual([1202]);
  });

  it('requests its interrupt on the clock of an enabled pulse, until TACSR is read', () => {
    const rig = createTimerRig({ TAT5R: 9, TACR: 2, TACSR: 0x21 });
    rig.advance(3);
    expect([rig.read('TACSR'), rig.read('TACSR')]).toEqual([0xfe, 0]);
    rig.advance(18);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.advance(1);
    expect([rig.interrupts.pendingPriority, rig.scheduler.nextTick]).toEqual([2, Infinity]);
  });

  it('tells only the users of an output that has changed', () => {
    const rig = createTimerRig({ TACR: 0x10, TACSR: 1 });
    const told = [];
    for (const [name, train] of Object.entries(rig.pulses)) train.onChange(() => told.push(name));
    rig.advance(101);
    rig.set({ TAT1R: 5, TACSR: 0x81 });
    expect(told).toEqual(['A1', 'A4']);
  });

  it('lets a poll of TACSR be skipped up to the next pulse', () => {
    const rig = createTimerRig({ TAT1R: 99, TACR: 0xfc, TACSR: 1 });
    rig.advance(10);
    expect(rig.steadyClocks('TACSR')).toBe(0);
    rig.read('TACSR');
    expect(rig.steadyClocks('TACSR')).toBe(192);
  });

  it('is exact after a month at 55 MHz', () => {
    const rig = createTimerRig({ TAT1R: 6, TACSR: 1 });
    const clocks = 14 * 10_000_000_000_000;
    rig.advance(clocks);
    rig.write('TAT1R', 0);
    expect([rig.pulses.A1.count, ...nextPulses(rig.pulses.A1, 2)]).toEqual([
      clocks / 14,
      clocks + 2,
      clocks + 4,
    ]);
  });
});
