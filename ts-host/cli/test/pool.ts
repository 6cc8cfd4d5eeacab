// This thread starts on the tests at once. A worker has to load and warm up the emulator anew, so one joins in
// only when enough work is left to pay for that.
import { Worker } from 'node:worker_threads';
import { messageOf, tell } from '../messages';
import { isAbandoned, type Progress, type Queue, takenFrom, work } from './queue';
import { resultOf, type TestResult } from './result';

// Run from source, as in tests, this file still starts the built worker.
const WORKER = import.meta.url.endsWith('.ts') ? '../../../dist/test-worker.js' : './test-worker.js';
const LOOK_MS = 100;
/** How much work must be waiting for each thread. */
const WORTH_A_THREAD_MS = 200;

/** A test that has not ended has taken at least the time so far, so the estimate grows while it runs. */
function threadsWorthHaving(waiting: number, ended: number, threadMs: number): number {
  const waitingMs = (waiting * threadMs) / Math.max(ended, 1);
  return Math.ceil(waitingMs / WORTH_A_THREAD_MS);
}

/** Resolves when every test has its result; or, once the queue is abandoned, every test that had begun. */
export function runOnThreads(
  queue: Queue,
  onResult: (index: number, result: TestResult) => void,
  onSweep: (index: number, text: string) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const workers: Worker[] = [];
    let [ended, threadMs, isOwnWorkDone] = [0, 0, false];

    const settle = (): void => {
      if (!isOwnWorkDone || ended < takenFrom(queue)) return;
      clearInterval(timer);
      for (const worker of workers) worker.unref();
      resolve();
    };
    const receive = ({ index, result, sweep }: Progress): void => {
      if (sweep !== undefined) onSweep(index, sweep);
      if (!result) return;
      ended++;
      onResult(index, result);
      settle();
    };
    const startWorker = (): Worker => {
      const worker = new Worker(new URL(WORKER, import.meta.url), { workerData: queue, execArgv: [] });
      let running: number | undefined;
      worker.on('message', (progress: Progress) => {
        running = progress.result ? undefined : progress.index;
        receive(progress);
      });
      let cause = 'it ended';
      worker.on('error', (error) => (cause = messageOf(error)));
      return worker.on('exit', (status) => {
        if (running !== undefined)
          receive({ index: running, result: resultOf('crash', `its thread was lost: ${cause}`) });
        else if (status !== 0) tell(`a thread was lost, and the others carry on: ${cause}`);
      });
    };

    let lookedAt = performance.now();
    const timer = setInterval(() => {
      threadMs += (performance.now() - lookedAt) * (workers.length + 1);
      lookedAt = performance.now();
      const waiting = isAbandoned(queue) ? 0 : queue.paths.length - takenFrom(queue);
      const wanted = Math.min(
        queue.jobs,
        threadsWorthHaving(waiting, ended, threadMs),
        workers.length + 1 + waiting,
      );
      while (workers.length + 1 < wanted) workers.push(startWorker());
    }, LOOK_MS);

    work(queue, receive).then(() => {
      isOwnWorkDone = true;
      settle();
    }, reject);
  });
}
