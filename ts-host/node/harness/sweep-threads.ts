// Has the other cores take a share of a sweep's power cuts.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Options } from '../../tools/harness/options';
import type { Setup } from '../../tools/harness/setup';

// Run from source, as in tests, this file still starts the built worker.
const WORKER = import.meta.url.endsWith('.ts') ? '../../../dist/sweep-worker.js' : './sweep-worker.js';

export interface SweepJob {
  readonly scenario: string;
  readonly options: Options;
  /** Built already, if the scenario names sources. */
  readonly image: string | undefined;
  readonly given: Setup['given'];
  readonly tally: Int32Array;
}

/** `jobs` counts this thread. Returns the function that ends the others. One that is lost leaves its cuts to this one. */
export function startSweepThreads(
  job: SweepJob,
  warn: (message: string) => void,
  jobs = availableParallelism(),
): () => void {
  const workers = Array.from({ length: jobs - 1 }, () =>
    new Worker(new URL(WORKER, import.meta.url), { workerData: job, execArgv: [] }).on(
      'error',
      ({ message }) => warn(`a thread of the sweep was lost, and the others carry on: ${message}`),
    ),
  );
  return () => workers.forEach((worker) => void worker.terminate());
}
