// Fuzzes the user's firmware. This thread searches too, and keeps the corpus and the failures of all.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../../common/errors';
import { scramble } from '../../../common/noise';
import type { Shard } from '../../../common/values';
import { Campaign, type Found } from '../../../tools/fuzz/firmware/campaign';
import type { Checksum } from '../../../tools/fuzz/firmware/checksums';
import type { Case } from '../../../tools/fuzz/firmware/mutator';
import type { Options } from '../../../tools/harness/options';
import { isScenarioFile, planFor } from '../../harness/plan';
import { Program } from '../../harness/program';
import { addToCorpus, readCorpus } from './corpus';
import { Failures, type FirmwareFailure } from './failures';
import { type News, search, type SearchJob } from './search';

// Run from source, as in tests, this file still starts the built worker.
const WORKER = import.meta.url.endsWith('.ts')
  ? '../../../../dist/firmware-fuzz-worker.js'
  : './firmware-fuzz-worker.js';
const USUAL_SECONDS = 60;

export interface FirmwareFuzzProgress {
  readonly cases: number;
  /** Of wall time. */
  readonly seconds: number;
  readonly edges: number;
  /** How many cases brought something new. */
  readonly kept: number;
  readonly failures: readonly FirmwareFailure[];
}

export interface FirmwareFuzzOptions {
  /** Default 1. */
  readonly seed?: number;
  /** It ends after this many cases, or this much wall time. With neither, after a minute. */
  readonly runs?: number;
  readonly seconds?: number;
  /** Threads. Default: one for each core, or 1 with a `checksum`. */
  readonly jobs?: number;
  /** Each shard searches with a seed of its own. */
  readonly shard?: Shard;
  readonly corpus?: string;
  /** Where the first failure's scenario goes. Without it, none is written. */
  readonly save?: string;
  /** Gives the bytes to append to a message, in place of the step's. */
  readonly checksum?: Checksum;
  readonly shrink?: boolean;
  readonly signal?: AbortSignal;
  onProgress?(progress: FirmwareFuzzProgress): void;
  onFailure?(failure: FirmwareFailure): void;
}

/** What only the command and the bench give. */
export interface Extras {
  readonly given?: Options;
  readonly isBlind?: boolean;
  warn?(message: string): void;
  /** Called at the end, while the program is open. */
  conclude?(program: Program, corpus: readonly Case[]): Promise<void>;
}

export async function runFirmwareFuzzer(
  path: string,
  options: FirmwareFuzzOptions,
  extras: Extras = {},
): Promise<FirmwareFuzzProgress> {
  if (!isScenarioFile(path)) throw new InputError(`${path} is no scenario: its name must end in .yaml`);
  const { runs = Infinity, corpus, checksum, shard, signal } = options;
  const {
    seconds = runs === Infinity ? USUAL_SECONDS : Infinity,
    jobs = checksum ? 1 : availableParallelism(),
  } = options;
  if (checksum && jobs > 1)
    throw new InputError('A checksum function cannot reach other threads, so jobs must be 1');
  const { given = {}, isBlind, warn = (): void => {} } = extras;
  const plan = await planFor([path], given);
  const failures = new Failures(plan, options.save, warn);
  const inbox = corpus === undefined ? [] : readCorpus(corpus, warn);
  const program = await Program.open(plan, { isTest: true, warn });
  const jobOf = (thread: number): SearchJob => ({
    scenario: path,
    options: program.options,
    image: program.image,
    seed: scramble(scramble(options.seed ?? 1) + (shard?.index ?? 1)) + thread,
    isBlind,
    shrinks: options.shrink,
  });
  const workers = new Map<Worker, number>();
  const tellOthers = (news: News): void => workers.forEach((_, worker) => worker.postMessage(news));
  let reporting = Promise.resolve();
  let problem: { error: unknown } | undefined;
  let campaign: Campaign | undefined;
  const report = (found: Found): void => {
    campaign!.places.add(found.place);
    tellOthers({ found });
    reporting = reporting
      .then(async () => {
        const failure = await failures.add(found, campaign!.fast);
        if (failure) options.onFailure?.(failure);
      })
      .catch((error: unknown) => void (problem ??= { error }));
  };
  const keep = (kept: Case): void => {
    if (corpus !== undefined) addToCorpus(corpus, kept);
    tellOthers({ kept });
  };
  try {
    const own = (campaign = await Campaign.open(
      program,
      { ...jobOf(0), checksum },
      { keep, found: report, warn },
    ));
    const started = performance.now();
    const progress = (): FirmwareFuzzProgress => ({
      cases: [...workers.values()].reduce((sum, cases) => sum + cases, own.cases),
      seconds: (performance.now() - started) / 1000,
      edges: own.seen.count,
      kept: own.entries.length,
      failures: failures.all,
    });
    for (let thread = 1; thread < jobs; thread++) {
      const worker = new Worker(new URL(WORKER, import.meta.url), {
        workerData: jobOf(thread),
        execArgv: [],
      });
      workers.set(worker, 0);
      worker.on('error', ({ message }) => warn(`a thread was lost, and the others carry on: ${message}`));
      worker.on('message', ({ kept, found, cases }: News) => {
        if (!workers.has(worker)) return;
        if (kept) inbox.push(kept);
        else if (found) report(found);
        else workers.set(worker, cases!);
      });
    }
    own.start();
    const isOver = (now = progress()): boolean =>
      now.cases >= runs || now.seconds >= seconds || !!signal?.aborted || problem !== undefined;
    await search(own, inbox, isOver, () => options.onProgress?.(progress()));
    const last = progress();
    for (const worker of workers.keys()) void (worker.terminate(), workers.delete(worker));
    await reporting;
    if (problem) throw problem.error;
    await extras.conclude?.(
      program,
      own.entries.map(({ messages }) => messages),
    );
    return last;
  } finally {
    for (const worker of workers.keys()) void worker.terminate();
    await reporting;
    campaign?.close();
    program.close();
  }
}
