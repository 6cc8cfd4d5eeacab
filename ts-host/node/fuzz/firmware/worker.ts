import { parentPort, workerData } from 'node:worker_threads';
import { Campaign } from '../../../tools/fuzz/firmware/campaign';
import type { Case } from '../../../tools/fuzz/firmware/mutator';
import { reopenProgram } from '../../harness/reopen-program';
import { type News, search, type SearchJob } from './search';

/** The first thread ends it. */
async function work(job: SearchJob): Promise<void> {
  const tell = (news: News): void => parentPort!.postMessage(news);
  const campaign = await Campaign.open(await reopenProgram(job), job, {
    keep: (kept) => tell({ kept }),
    found: (found) => tell({ found }),
  });
  const inbox: Case[] = [];
  parentPort!.on('message', ({ kept, found }: News) =>
    kept ? inbox.push(kept) : campaign.places.add(found!.place),
  );
  campaign.start();
  await search(
    campaign,
    inbox,
    () => false,
    () => tell({ cases: campaign.cases }),
  );
}

void work(workerData as SearchJob);
