import { workerData } from 'node:worker_threads';
import { Harness } from '../../tools/harness/harness';
import { helpSweep } from '../../tools/power/choose-cut';
import { Tally } from '../../tools/power/tally';
import { planFor } from './plan';
import { Program } from './program';
import type { SweepJob } from './sweep-threads';

async function work({ scenario, options, image, given, tally }: SweepJob): Promise<void> {
  const plan = { ...(await planFor([scenario], {})), options, firmware: image === undefined ? [] : [image] };
  const program = await Program.open(plan, { isTest: true, warn: () => {} });
  await helpSweep(Harness.open, { ...program, given }, new Tally(tally));
}

void work(workerData as SweepJob);
