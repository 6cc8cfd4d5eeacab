import { refuse } from '../../common/arguments';
import { caseOf } from '../../tools/fuzz/cases';
import { count, type Mode, type Tally } from '../../tools/fuzz/mode';
import { checkIn, failureOf, type FuzzFailure, parseSaved, shrunkFailure } from './failure';
import { type FuzzMode, loadMode } from './modes';
import { type FuzzOptions, type Settings, settle } from './options';
import { Pool, WorkerLost } from './pool';

export interface FuzzReport {
  readonly mode: FuzzMode;
  readonly seed: number;
  /** The cases that were checked. */
  readonly runs: number;
  readonly seconds: number;
  /** What the cases covered, for people to read. */
  readonly summary: readonly string[];
  /** The failing case with the lowest number. */
  readonly failure: FuzzFailure | null;
}

/** One run. Cases go out in order and every batch is awaited, so the first failure is the same with any jobs. */
class Campaign {
  private readonly started = performance.now();
  private readonly tally: Tally = {};
  private readonly failures: { index: number; problem: string; lostWorker?: boolean }[] = [];
  private readonly end: number;
  private next: number;
  private runs = 0;

  constructor(
    private readonly settings: Settings,
    private readonly mode: Mode,
    private readonly pool: Pool,
  ) {
    this.end = settings.runs ?? (settings.seconds === undefined ? mode.defaultRuns : Infinity);
    this.next = settings.shard.index - 1;
  }

  async run(): Promise<FuzzReport> {
    const { mode, seed, jobs } = this.settings;
    await Promise.all(Array.from({ length: jobs }, () => this.keepWorkerBusy()));
    const { runs, seconds } = this;
    return {
      mode,
      seed,
      runs,
      seconds,
      summary: this.mode.summarise(this.tally),
      failure: await this.firstFailure(),
    };
  }

  private get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  private async keepWorkerBusy(): Promise<void> {
    const { seconds = Infinity, signal, shard } = this.settings;
    while (this.next < this.end && this.failures.length === 0) {
      const indices: number[] = [];
      for (; indices.length < this.mode.batchSize && this.next < this.end; this.next += shard.count)
        indices.push(this.next);
      await this.runBatch(indices);
      this.showProgress(false);
      if (this.seconds >= seconds || signal?.aborted) return;
    }
  }

  private async runBatch(indices: readonly number[]): Promise<void> {
    const { mode, seed, signal } = this.settings;
    try {
      const { runs, tally, failed } = await this.pool.run('runBatch', { mode, seed, indices });
      this.runs += runs;
      for (const [name, amount] of Object.entries(tally)) count(this.tally, name, amount);
      if (failed) this.failures.push(failed);
    } catch (error) {
      if (!(error instanceof WorkerLost)) throw error;
      // Ctrl-C reaches the workers too.
      if (signal?.aborted) return;
      if (indices.length === 1) {
        this.runs++;
        this.failures.push({ index: indices[0], problem: error.message, lostWorker: true });
        return;
      }
      for (const index of indices)
        if (this.failures.every((failure) => failure.index > index)) await this.runBatch([index]);
    }
  }

  private async firstFailure(): Promise<FuzzFailure | null> {
    const [first] = this.failures.sort((a, b) => a.index - b.index);
    if (!first) return null;
    const { mode, seed, shrink = true } = this.settings;
    const found = { mode, seed, index: first.index, subject: caseOf(this.mode, seed, first.index) };
    if (!shrink || first.lostWorker) return failureOf(found, first.problem);
    this.showProgress(true);
    return shrunkFailure(this.pool, found, first.problem);
  }

  private showProgress(shrinking: boolean): void {
    this.settings.onProgress?.({ runs: this.runs, seconds: this.seconds, shrinking });
  }
}

async function withPool<T>(size: number, work: (pool: Pool) => Promise<T>): Promise<T> {
  const pool = new Pool(size);
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

/** Checks random cases until one fails or a limit is reached. */
export async function fuzz(options: FuzzOptions = {}): Promise<FuzzReport> {
  const settings = settle(options);
  const mode = await loadMode(settings.mode);
  return withPool(settings.jobs, (pool) => new Campaign(settings, mode, pool).run());
}

/** Checks a case again, from the text that a failure has as `saved`. */
export async function replay(saved: string): Promise<FuzzReport> {
  if (typeof saved !== 'string') refuse('saved', 'the text of a saved case', saved);
  const started = performance.now();
  const found = await parseSaved(saved);
  const problem = await withPool(1, (pool) => checkIn(pool, found));
  const failure = problem === null ? null : await failureOf(found, problem);
  const { mode, seed } = found;
  return { mode, seed, runs: 1, seconds: (performance.now() - started) / 1000, summary: [], failure };
}
