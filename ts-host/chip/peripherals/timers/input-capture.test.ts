import { describe, expect, it } from 'vitest';
import { createTimerRig } from '../../../test-rigs/timer-rig';

/** A8 pulses every 10 clocks, and channel 1 watches PG1. */
const start = (setup) => createTimerRig({ TAT8R: 4, TACSR: 1, ICS1R: 0xcc, ...setup });
const latchOf = (rig, n = 1) => rig.read(`ICL${n}R`) | (rig.read(`ICM${n}R`) << 8);

function lowPulse(rig, clocks, pin = 'PG1') {
  rig.hold(pin, false, clocks);
  rig.hold(pin, true, 100);
}

describe('input capture', () => {
  it('measures a pulse from start to stop, and adds the next to it unless the counter is cleared', () => {
    const rig = start({ ICT1R: 0x59 });
    rig.advance(777);
    lowPulse(rig, 12_340);
    expect([rig.read('ICCSR'), rig.read('ICCSR'), latchOf(rig)]).toEqual([0x30, 0, 1234]);
    lowPulse(rig, 60);
    expect(latchOf(rig)).toBe(1240);
    rig.write('ICCSR', 0x04);
    lowPulse(rig, 60);
    expect(latchOf(rig)).toBe(6);
  });

  it('times one pin against another, on channel 2', () => {
    const rig = start({ ICS2R: 0x17, ICT2R: 0x5a });
    rig.hold('PC3', false, 500);
    expect(rig.read('ICCSR')).toBe(0x80);
    rig.hold('PD7', false, 10);
    expect([rig.read('ICCSR'), latchOf(rig, 2)]).toEqual([0x40, 50]);
  });

  it('measures a period when one edge is both start and stop', () => {
    const rig = start({ ICT1R: 0x5a });
    for (let n = 0; n < 2; n++) lowPulse(rig, 200);
    expect(latchOf(rig)).toBe(30);
  });

  it('stamps both edges with a counter that runs on', () => {
    const rig = start({ ICT1R: 0xb9 });
    rig.advance(1000);
    rig.hold('PG1', false, 500);
    expect(latchOf(rig)).toBe(101);
    rig.hold('PG1', true, 500);
    expect(latchOf(rig)).toBe(151);
  });

  it('counts from the write of ICT1R until the first stop in the third mode', () => {
    const rig = start({ ICT1R: 0xd9 });
    rig.advance(1000);
    for (let n = 0; n < 2; n++) lowPulse(rig, 200);
    expect(latchOf(rig)).toBe(121);
  });

  it('misses a pulse that falls between two pulses of A8', () => {
    const rig = start({ ICT1R: 0x59 });
    rig.advance(3);
    lowPulse(rig, 8);
    expect(rig.read('ICCSR')).toBe(0);
  });

  it('keeps the MSB that belongs to the LSB that was read', () => {
    const rig = start({ ICT1R: 0x99 });
    lowPulse(rig, 3000);
    rig.read('ICL1R');
    lowPulse(rig, 9000);
    expect([rig.read('ICM1R'), rig.read('ICM1R')]).toEqual([301 >> 8, 1211 >> 8]);
  });

  it('flags a rollover without an interrupt', () => {
    const rig = start({ ICT1R: 0x99, ICCSR: 0xf0, ICCR: 1 });
    const rollover = 2 + 0xffff * 10;
    expect(rig.steadyClocks('ICCSR')).toBe(rollover);
    rig.advance(rollover - 1);
    expect(rig.read('ICCSR')).toBe(0);
    rig.advance(1);
    expect([rig.interrupts.pendingPriority, rig.read('ICCSR'), rig.read('ICCSR')]).toEqual([0, 0x04, 0]);
    lowPulse(rig, 40);
    expect(latchOf(rig)).toBe(5);
  });

  it('interrupts on an enabled condition with the counter off, until ICCSR is read', () => {
    const rig = start({ ICT1R: 0x09, ICCSR: 0x10, ICCR: 2 });
    rig.hold('PG1', false, 100);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.hold('PG1', true, 100);
    expect([rig.interrupts.pendingPriority, rig.read('ICCSR'), rig.interrupts.pendingPriority]).toEqual([
      2, 0x30, 0,
    ]);
  });

  it("measures the chip's own PWM, whose edges fall on the clock of a sample", () => {
    const rig = createTimerRig({ PWM1R: 74, PWL1R: 0xc0, ICS1R: 0xaa, TACSR: 1 });
    rig.pins.PF5.configure(false, true);
    rig.write('ICT1R', 0x56);
    rig.advance(2000);
    expect(latchOf(rig)).toBe(300);
  });

  it('sees an edge that came while Timer A was stopped only once it runs', () => {
    const rig = start({ ICT1R: 0x08, TACSR: 0 });
    rig.hold('PG1', false, 100);
    expect(rig.read('ICCSR')).toBe(0);
    rig.write('TACSR', 1);
    rig.advance(2);
    expect(rig.read('ICCSR')).toBe(0x20);
  });
});
