import { expect, it } from 'vitest';
import { Moments } from './moments';

const write = (kind, at, length, startTick) => ({
  kind,
  at,
  length,
  startTick,
  risenTick: startTick,
  endTick: startTick + 100,
});
const ticksOf = ({ kept }: Moments) => [...kept].map(({ tick }) => tick);

it('has moments before, within and after a write, as far as the time goes', () => {
  const moments = new Moments(100, 0, 20, 1060);
  moments.add('flash', write('erase', 0, 4096, 0));
  moments.add('flash', write('program', 0, 1, 1000));
  expect(ticksOf(moments)).toEqual([25, 50, 75, 90, 98, 100, 1000, 1050]);
});

it('samples a long row from end to end, and keeps the write at another place', () => {
  const moments = new Moments(1000, 0, 0, Infinity);
  for (let at = 0; at < 10_000; at++) moments.add('flash', write('program', 16 + at, 1, 1000 * at));
  moments.add('flash', write('program', 0, 1, 20e6));
  const ticks = ticksOf(moments);
  expect([moments.count, ticks.length, ticks.filter((tick) => tick >= 20e6).length]).toEqual([
    30_003, 1000, 3,
  ]);
  expect(ticks.filter((tick) => tick < 5e6).length / 1000).toBeCloseTo(0.5, 1);
});
