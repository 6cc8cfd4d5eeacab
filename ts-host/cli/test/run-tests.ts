// `r3k test`
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { InputError } from '../../common/errors';
import type { Shard } from '../../common/values';
import { isScenarioFile } from '../../node/harness/plan';
import { OutputFiles } from '../../node/output-files';
import { readUserFile } from '../../node/read-file';
import { readBoard } from '../../tools/harness/open-machine';
import { lcovOf } from '../coverage';
import { ENDING_SIGNALS, ExitStatus, statusOfSignal } from '../exit-status';
import type { Given } from '../flags';
import { junitXml } from '../junit';
import { tell } from '../messages';
import { ProgressLine } from '../progress-line';
import { debugCommand } from './debug-command';
import { runOnThreads } from './pool';
import { abandon, createQueue, isAbandoned } from './queue';
import { junitCase, resultText, tally } from './report';
import { resultOf, type TestResult } from './result';

export interface SuiteFlags {
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly junit?: string;
  readonly verbose?: boolean;
}

const PROGRESS_MS = 250;

/** By the order of their names, so that machines whose shells sort differently still share all of them out. */
function shardOf(paths: readonly string[], { index, count }: Shard): string[] {
  const byName = [...paths.keys()].sort((a, b) => Number(paths[a] > paths[b]) - Number(paths[a] < paths[b]));
  const ours = new Set(byName.filter((_, rank) => rank % count === index - 1));
  return paths.filter((_, at) => ours.has(at));
}

function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Tests share inputs, and some are known only once they have run, so OutputFiles cannot keep this watch. */
function refuseToReplace(reports: readonly (readonly [string, string])[], inputs: readonly string[]): void {
  for (const [flag, path] of reports) {
    // A shell turns `--junit *.c` into a report over the first file.
    if (/\.(c|h|s|asm|ihx|hex|bin|ya?ml)$/i.test(path))
      throw new InputError(`${flag}: ${path} is named like a test or its source, and not like a report`);
    const identity = identityOf(path);
    if (identity && [...new Set(inputs)].some((input) => identityOf(input) === identity))
      throw new InputError(`${path} is read by a test, and cannot also be the output of ${flag}`);
  }
}

function statusOf(results: readonly TestResult[]): number {
  const has = (outcome: TestResult['outcome']): boolean => results.some((each) => each.outcome === outcome);
  if (has('crash')) return ExitStatus.FAULT;
  return has('error') ? ExitStatus.BAD_INPUT : has('fail') ? ExitStatus.FAILED : ExitStatus.OK;
}

/** Prints in the order of the paths, whichever ends first, so that the same tests give the same text. */
async function runAll(
  paths: readonly string[],
  flags: SuiteFlags,
  given: Given,
): Promise<{ results: TestResult[]; signal?: NodeJS.Signals }> {
  const queue = createQueue(paths, given.options, flags.jobs ?? availableParallelism());
  const sweeps = new Map<number, string>();
  const ended = new Map<number, TestResult>();
  const progress = new ProgressLine();
  let printed = 0;
  const print = (): void => {
    for (let result; (result = ended.get(printed)); printed++) {
      const text = resultText(paths[printed], result, debugCommand(paths[printed], given), flags.verbose);
      if (text) progress.clear();
      if (text) process.stdout.write(text);
    }
  };

  let signal: NodeJS.Signals | undefined;
  // A second one has its usual effect.
  for (const name of ENDING_SIGNALS)
    process.once(name, () => {
      signal ??= name;
      abandon(queue);
    });
  const started = performance.now();
  const timer = setInterval(() => {
    const text = `${ended.size} of ${paths.length} tests: ${tally([...ended.values()])}`;
    progress.show([text, ...sweeps.values()].join('; '), (performance.now() - started) / 1000);
  }, PROGRESS_MS);

  const onResult = (index: number, result: TestResult): void => {
    // Ctrl-C also ends the compiler, which is no fault of the test's.
    if (!isAbandoned(queue) || result.outcome !== 'error') ended.set(index, result);
    print();
  };
  await runOnThreads(queue, onResult, (index, text) =>
    text ? sweeps.set(index, text) : sweeps.delete(index),
  );
  clearInterval(timer);
  for (const index of paths.keys())
    if (!ended.has(index)) ended.set(index, resultOf('skipped', 'interrupted'));
  print();
  progress.clear();
  return { results: paths.map((_, index) => ended.get(index)!), signal };
}

/** Returns the exit status. */
export async function runTests(all: readonly string[], flags: SuiteFlags, given: Given): Promise<number> {
  const { shard, junit } = flags;
  const { board, coverage, expect } = given.options;
  if (flags.jobs === 0) throw new InputError('--jobs must be 1 or more');
  // One message is better than the same one for each test.
  await readBoard(board, { read: readUserFile });
  const reports = Object.entries({ '--junit': junit, '--coverage': coverage }).filter(
    (report): report is [string, string] => report[1] !== undefined,
  );
  refuseToReplace(reports, all);
  if (expect && all.some(isScenarioFile))
    tell('--expect is for images and C files. A scenario has a key of that name');

  const paths = shard ? shardOf(all, shard) : all;
  const files = new OutputFiles();
  try {
    const outputs = Object.fromEntries(reports.map(([flag, path]) => [flag, files.reserve(path, flag)]));
    files.begin();
    const started = performance.now();
    const { results, signal } = await runAll(paths, flags, given);
    const seconds = (performance.now() - started) / 1000;
    const ofShard = shard ? `, shard ${shard.index}/${shard.count}` : '';
    process.stdout.write(`${tally(results)} in ${seconds.toFixed(1)} s${ofShard}\n`);
    refuseToReplace(
      reports,
      results.flatMap(({ inputs }) => inputs),
    );
    outputs['--junit']?.replace(
      junitXml(
        `r3k test${ofShard}`,
        seconds,
        results.map((result, index) => junitCase(paths[index], result, debugCommand(paths[index], given))),
      ),
    );
    outputs['--coverage']?.replace(
      lcovOf(
        results.flatMap((result) => result.coverage ?? []),
        tell,
      ),
    );
    return signal ? statusOfSignal(signal) : statusOf(results);
  } finally {
    files.close();
  }
}
