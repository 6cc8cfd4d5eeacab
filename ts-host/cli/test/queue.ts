// The tests of one command. Each thread takes its next one from shared memory, so none waits for another.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Options } from '../../tools/harness/options';
import type { TestResult } from './result';
import { Abandoned, runTest } from './run-test';

const [NEXT, ABANDONED] = [0, 1];
/** A turn of the event loop costs more than a short test. */
const TURN_MS = 20;

/** What a worker is started with. */
export interface Queue {
  readonly paths: readonly string[];
  readonly options: Options;
  readonly jobs: number;
  readonly shared: Int32Array;
}

/** A test has begun if it has no result. */
export interface Progress {
  readonly index: number;
  readonly result?: TestResult;
  /** How far its sweep of power cuts has got. */
  readonly sweep?: string;
}

export const createQueue = (paths: readonly string[], options: Options, jobs: number): Queue => ({
  paths,
  options,
  jobs,
  shared: new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT)),
});

export const isAbandoned = ({ shared }: Queue): boolean => Atomics.load(shared, ABANDONED) !== 0;

export const abandon = ({ shared }: Queue): void => void Atomics.store(shared, ABANDONED, 1);

export const takenFrom = ({ paths, shared }: Queue): number =>
  Math.min(Atomics.load(shared, NEXT), paths.length);

/** Runs tests until none is left. */
export async function work(queue: Queue, report: (progress: Progress) => void): Promise<void> {
  let turnAt = performance.now();
  const pause = async (): Promise<void> => {
    if (performance.now() - turnAt < TURN_MS) return;
    await nextTurn();
    turnAt = performance.now();
    if (isAbandoned(queue)) throw new Abandoned('interrupted');
  };
  while (!isAbandoned(queue)) {
    const index = Atomics.add(queue.shared, NEXT, 1);
    if (index >= queue.paths.length) return;
    report({ index });
    const host = {
      pause,
      jobs: queue.jobs,
      progress: (sweep: string | null) => report({ index, sweep: sweep ?? '' }),
    };
    report({ index, result: await runTest(queue.paths[index], queue.options, host) });
  }
}
