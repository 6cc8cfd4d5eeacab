import { workerData } from 'node:worker_threads';
import { Harness } from '../../tools/harness/harness';
import { helpSweep } from '../../tools/power/choose-cut';
import { Tally } from '../../tools/power/tally';
import { reopenProgram } from './reopen-program';
import type { SweepJob } from './sweep-threads';

const job = workerData as SweepJob;
void reopenProgram(job).then((program) =>
  helpSweep(Harness.open, { ...program, given: job.given }, new Tally(job.tally)),
);
