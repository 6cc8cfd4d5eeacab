import { describe, expect, it } from 'vitest';
import { createTimerRig } from '../../../test-rigs/timer-rig';

/** One count a clock; the first frame starts on clock 1. */
function start(channel, width, flags = 0, options = {}) {
  const setup = { [`PWM${channel}R`]: width >> 2, [`PWL${channel}R`]: ((width & 3) << 6) | flags };
  const rig = createTimerRig({ ...setup, TAPR: 0, TACSR: 1 }, options);
  rig.pins[`PF${4 + channel}`].configure(false, true);
  return rig;
}

/** The start and the length of each pulse, in counts. */
function pulsesOf(rig, pin, counts) {
  const edges = rig.edges(pin);
  rig.advance(counts);
  return edges.flatMap((time, n) => (n % 2 ? [] : [[time - 1, edges[n + 1] - time]]));
}

/** The counts at which the interrupt is requested, if each request is cleared at once. */
function interruptsOf(rig, counts) {
  const times = [];
  for (let count = 0; count < counts; count++) {
    rig.advance(1);
    if (rig.interrupts.pendingPriority === 0) continue;
    times.push(count);
    rig.write('PWM3R', 0);
  }
  return times;
}

describe('PWM', () => {
  it.each([0, 1, 2, 3])('channel %i is high for n + 1 counts of 1024', (channel) => {
    expect(pulsesOf(start(channel, 259), `PF${4 + channel}`, 2048).flat()).toEqual([0, 260, 1024, 260]);
  });

  it.each([
    [255, [64, 64, 64, 64]],
    [256, [65, 64, 64, 64]],
    [257, [65, 64, 65, 64]],
    [258, [65, 65, 65, 64]],
    [259, [65, 65, 65, 65]],
  ])('spreads a width of %i over the quadrants as %j', (width, lengths) => {
    expect(pulsesOf(start(0, width, 1), 'PF4', 1024)).toEqual(lengths.map((length, n) => [256 * n, length]));
  });

  it.each([0, 1])('is always high at the full width, with no alarm (spread: %i)', (spread) => {
    const rig = start(0, 1023, spread);
    rig.edges('PF4');
    expect([rig.pins.PF4.level, rig.scheduler.nextTick]).toEqual([true, Infinity]);
  });

  it('follows a change of Timer A9 from its next reload', () => {
    const rig = start(0, 99);
    rig.advance(50);
    const edges = rig.edges('PF4');
    rig.write('TAT9R', 9);
    rig.advance(600);
    expect(edges).toEqual([51 + 50 * 10]);
  });

  it.each([
    [1, 8],
    [2, 4],
    [3, 2],
  ])('on the 3000A, suppression %i leaves one pulse and one interrupt in %i frames', (code, frames) => {
    const starts = [0, 1024 * frames];
    expect(pulsesOf(start(2, 9, code << 4), 'PF6', 2048 * frames)).toEqual(starts.map((time) => [time, 10]));
    const rig = start(1, 9, code << 1);
    rig.write('PWL0R', 0x02);
    expect(interruptsOf(rig, 2048 * frames)).toEqual(starts);
  });

  it('on the 3000A, drops a request that has not been taken when any of its registers is written', () => {
    const rig = start(0, 9, 0x06);
    rig.advance(5000);
    expect(rig.interrupts.pendingPriority).toBe(3);
    rig.write('PWM2R', 0);
    expect(interruptsOf(rig, 2000)).toEqual([120, 1144]);
  });

  it('on the 3000, has no suppression, no interrupt and no pins on port G', () => {
    const rig = start(0, 9, 0x16, { revision: '3000' });
    expect(pulsesOf(rig, 'PF4', 2048).flat()).toEqual([0, 10, 1024, 10]);
    expect([rig.interrupts.canInterrupt(0), rig.pins.PG3.alternate]).toEqual([false, null]);
  });
});
