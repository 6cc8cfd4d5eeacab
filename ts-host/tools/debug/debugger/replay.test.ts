import { expect, it } from 'vitest';
import { debugC } from '../../../test-rigs/debugger-rig';
import { startCoverage, startProfile, startTrace } from '../../../entries/debug';

async function measured(detour) {
  const { machine, debug, runTo } = await debugC();
  const { symbols } = debug;
  runTo('debuggee.c:47');
  const lines: string[] = [];
  startTrace(machine, (line) => lines.push(line), { symbols });
  const profiler = startProfile(machine, { symbols });
  const coverage = startCoverage(machine, symbols);
  runTo('on_tick');
  debug.finish();
  detour(debug);
  runTo('debuggee.c:48');
  return { lines, profile: profiler.report(), coverage: coverage.report() };
}

it('traces, profiles and covers nothing while a debugger replays the past', async () => {
  const straight = await measured(() => {});
  const roundabout = await measured((debug) => {
    debug.reverseStepInstruction();
    expect(debug.reverseContinue().reason).toBe('start-of-history');
  });
  expect(straight.lines.filter((line) => line.includes('-- interrupt'))).toHaveLength(3);
  expect(roundabout.lines).toEqual(straight.lines);
  expect(roundabout.profile).toEqual(straight.profile);
  expect(roundabout.coverage).toEqual(straight.coverage);
});
