import { describe, expect, it } from 'vitest';
import { createTimerRig } from '../../../test-rigs/timer-rig';

/** A10 pulses every 10 clocks. `turn` moves an encoder whose Q is on port F bit `q`; I leads when it goes up. */
function start(control, q = 0, options = {}) {
  const rig = createTimerRig({ TAT10R: 4, TACSR: 1, QDCR: control }, options);
  let position = 2;
  const turn = (steps) => {
    for (let n = 0; n < Math.abs(steps); n++) {
      position = (position + Math.sign(steps)) & 3;
      rig.pins[`PF${q + 1}`].drive(position === 1 || position === 2);
      rig.hold(`PF${q}`, position >= 2, 20);
    }
  };
  return { ...rig, turn };
}

describe('quadrature decoder', () => {
  it.each([
    [0x08, 0, [7, 0]],
    [0x0c, 4, [7, 0]],
    [0x80, 2, [0, 7]],
    [0xc0, 6, [0, 7]],
    [0x44, 0, [0, 0]],
  ])('with QDCR %i counts every edge of an encoder from PF%i as %j', (control, q, counts) => {
    const rig = start(control, q);
    rig.turn(10);
    rig.turn(-3);
    expect([rig.read('QDC1R'), rig.read('QDC2R')]).toEqual(counts);
  });

  it('flags and interrupts on passing zero either way, until QDCSR is read', () => {
    const rig = start(0x82, 2);
    rig.turn(-1);
    expect([rig.read('QDC2R'), rig.interrupts.pendingPriority, rig.read('QDCSR')]).toEqual([0xff, 2, 0x40]);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.turn(1);
    expect([rig.read('QDC2R'), rig.interrupts.pendingPriority, rig.read('QDCSR')]).toEqual([0, 2, 0x80]);
  });

  it('clears a count by command, with no flag', () => {
    const rig = start(0x08);
    rig.turn(9);
    rig.write('QDCSR', 0x10);
    expect(rig.read('QDC1R')).toBe(9);
    rig.write('QDCSR', 0x01);
    expect([rig.read('QDC1R'), rig.read('QDCSR')]).toEqual([0, 0]);
  });

  it('filters out a pulse that only one sample sees', () => {
    const rig = start(0x08);
    rig.hold('PF0', false, 10);
    rig.hold('PF0', true, 100);
    expect(rig.read('QDCSR')).toBe(0);
    rig.hold('PF0', false, 20);
    rig.hold('PF0', true, 100);
    expect(rig.read('QDCSR')).toBe(0x0c);
  });

  it('makes no count on leaving the disabled state', () => {
    const rig = start(0x08);
    rig.write('QDCR', 0);
    rig.turn(1);
    rig.write('QDCR', 0x08);
    rig.advance(100);
    expect(rig.read('QDC1R')).toBe(0);
  });

  it('counts in ten bits on the 3000A', () => {
    const rig = start(0x28);
    rig.turn(0x3ff);
    expect(['QDC1R', 'QDC1HR', 'QDCSR'].map(rig.read)).toEqual([0xff, 3, 0]);
    rig.turn(1);
    expect(['QDC1R', 'QDC1HR', 'QDCSR'].map(rig.read)).toEqual([0, 0, 0x08]);
  });

  it('has eight bits and no high registers on the 3000', () => {
    const rig = start(0x28, 0, { revision: '3000' });
    rig.turn(0x101);
    expect([rig.read('QDC1R'), rig.read('QDCSR'), rig.register('QDC1HR')]).toEqual([1, 0x08, undefined]);
  });
});
