import { describe, expect, it } from 'vitest';
import { CompileBudget } from './budget';

const STRETCH = 3e6;

/** Runs stretches, each with that share uncompiled, and gives the heat that a block needs after each. */
function heatFromStart(shares) {
  const budget = new CompileBudget({ hotAfter: 1600, compilePrice: 500 });
  let [all, uncompiled] = [0, 0];
  return shares.map((share) => {
    budget.earn((all += STRETCH), (uncompiled += share * STRETCH), false);
    return budget.hotAfter;
  });
}

const SHORT_RUN = Array(10).fill(1);
const heatAfter = (...shares) => heatFromStart([...SHORT_RUN, ...shares]).slice(SHORT_RUN.length);

describe('the budget for compiling', () => {
  it('is not eager in the first 30 million instructions', () => {
    expect(heatFromStart(SHORT_RUN)).toEqual(Array(10).fill(1600));
  });

  it('halves the heat that a block needs, five times at most, while nearly all runs uncompiled', () => {
    expect(heatAfter(1, 1, 1, 1, 1, 1)).toEqual([800, 400, 200, 100, 50, 50]);
  });

  it('stays eager until the run has settled', () => {
    expect(heatAfter(1, 1, 0.5, 0.2, 0.01, 0.01, 0.01)).toEqual([800, 400, 400, 400, 800, 1600, 1600]);
  });

  it('leaves it alone where a little code takes most of the time', () => {
    expect(heatAfter(0.7, 0.3, 0.05)).toEqual([1600, 1600, 1600]);
  });

  it('divides it by the square of the machines that have run the code, up to eight', () => {
    const budget = new CompileBudget({ hotAfter: 1600, compilePrice: 500 });
    expect([1, 2, 4, 8, 30].map((users) => (budget.noteUsers(users), budget.hotAfter))).toEqual([
      1600, 400, 100, 25, 25,
    ]);
  });
});
