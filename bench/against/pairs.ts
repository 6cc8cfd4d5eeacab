// Two checkouts do the same work in turns, so that the computer's drifting speed falls on both alike.
import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { RunLimits } from '../../ts-host/machine/machine';

const SIDE = fileURLToPath(new URL('side.js', import.meta.url));
const TURNS = 60;

export interface Timing {
  readonly seconds: number;
  /** All that must be the same on both sides. */
  readonly result: string;
  readonly peakMegabytes?: number;
}

export type Both<T> = readonly [old: T, now: T];

export interface Firmware {
  readonly image: string;
  readonly board?: string;
  /** A path that is asked for again and again. */
  readonly page?: string;
}

/** Each side goes first in half of the pairs. It throws if their results differ. */
export async function inPairs<T>(
  count: number,
  sides: Both<T>,
  time: (side: T) => Promise<Timing>,
): Promise<Both<Timing>[]> {
  const pairs: Both<Timing>[] = [];
  while (pairs.length < count) {
    const timings: Timing[] = [];
    for (const side of pairs.length % 2 ? [1, 0] : [0, 1]) timings[side] = await time(sides[side]);
    const [old, now] = timings;
    if (old.result !== now.result) throw new Error(`The results differ:\n${old.result}\n${now.result}`);
    pairs.push([old, now]);
  }
  return pairs;
}

interface Side {
  run(limits: RunLimits): Promise<Timing>;
  end(): Promise<unknown>;
}

async function startSide(checkout: string, firmware: Firmware): Promise<Side> {
  const child = fork(SIDE, [JSON.stringify({ checkout, ...firmware })], { execArgv: [] });
  const ended = new Promise<never>((_, reject) =>
    child.on('exit', () => reject(new Error(`${firmware.image} did not run in ${checkout}`))),
  );
  const answer = (): Promise<Timing> =>
    Promise.race([ended, new Promise<Timing>((resolve) => child.once('message', resolve))]);
  await answer();
  return {
    run: (limits) => (child.send(limits), answer()),
    end: () => (child.kill(), ended.catch(() => {})),
  };
}

/** A fresh process, from its start to the end of its work. */
export async function timeProcess(checkout: string, firmware: Firmware, limits: RunLimits): Promise<Timing> {
  const start = performance.now();
  const side = await startSide(checkout, firmware);
  const timing = { ...(await side.run(limits)), seconds: (performance.now() - start) / 1000 };
  await side.end();
  return timing;
}

/** One process for each side, which take turns at short stretches of those emulated seconds. */
export async function inStretches(
  checkouts: Both<string>,
  firmware: Firmware,
  seconds: number,
  warmUpSeconds = 0,
): Promise<Both<Timing>[]> {
  const sides = [await startSide(checkouts[0], firmware), await startSide(checkouts[1], firmware)] as const;
  try {
    if (warmUpSeconds > 0) await inPairs(1, sides, (side) => side.run({ seconds: warmUpSeconds }));
    return await inPairs(TURNS, sides, (side) => side.run({ seconds: seconds / TURNS }));
  } finally {
    for (const side of sides) await side.end();
  }
}
