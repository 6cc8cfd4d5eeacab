// `r3k test`
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { findPreset } from '../../boards/board';
import { InputError } from '../../common/errors';
import { OutputFiles } from '../../node/output-files';
import { ENDING_SIGNALS, ExitStatus, statusOfSignal } from '../exit-status';
import { junitXml } from '../junit';
import { isBoardFile } from '../machine-options';
import { readBoard } from '../open-machine';
import { ProgressLine } from '../progress-line';
import type { Shard } from '../values';
import type { TestFlags } from './flags';
import { runOnThreads } from './pool';
import { abandon, createQueue, isAbandoned } from './queue';
import { junitCase, resultText, tally } from './report';
import { resultOf, type TestResult } from './result';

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
function refuseToReplace(junit: string | undefined, inputs: readonly string[]): void {
  const identity = junit === undefined ? undefined : identityOf(junit);
  if (identity && [...new Set(inputs)].some((input) => identityOf(input) === identity))
    throw new InputError(`${junit} is read by a test, and cannot also be the output of --junit`);
}

function statusOf(results: readonly TestResult[]): number {
  const has = (outcome: TestResult['outcome']): boolean => results.some((each) => each.outcome === outcome);
  if (has('crash')) return ExitStatus.FAULT;
  return has('error') ? ExitStatus.BAD_INPUT : has('fail') ? ExitStatus.FAILED : ExitStatus.OK;
}

/** Prints in the order of the paths, whichever ends first, so that the same tests give the same text. */
async function runAll(
  paths: readonly string[],
  flags: TestFlags,
): Promise<{ results: TestResult[]; signal?: NodeJS.Signals }> {
  const queue = createQueue(paths, flags);
  const ended = new Map<number, TestResult>();
  const progress = new ProgressLine();
  let printed = 0;
  const print = (): void => {
    for (let result; (result = ended.get(printed)); printed++) {
      if (result.outcome === 'skipped' || (result.outcome === 'pass' && !flags.verbose)) continue;
      progress.clear();
      process.stdout.write(resultText(paths[printed], result));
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
    progress.show(text, (performance.now() - started) / 1000);
  }, PROGRESS_MS);

  await runOnThreads(queue, flags.jobs ?? availableParallelism(), (index, result) => {
    // Ctrl-C also ends the compiler, which is no fault of the test's.
    if (!isAbandoned(queue) || result.outcome !== 'error') ended.set(index, result);
    print();
  });
  clearInterval(timer);
  for (const index of paths.keys())
    if (!ended.has(index)) ended.set(index, resultOf('skipped', 'interrupted'));
  print();
  progress.clear();
  return { results: paths.map((_, index) => ended.get(index)!), signal };
}

/** Returns the exit status. */
export async function runTests(given: readonly string[], flags: TestFlags): Promise<number> {
  const { shard, board, junit } = flags;
  if (flags.jobs === 0) throw new InputError('--jobs must be 1 or more');
  // One message is better than the same one for each test.
  if (isBoardFile(board)) await readBoard(board);
  else if (board !== undefined && board !== 'auto') findPreset(board);
  // A shell turns `--junit *.c` into a report over the first file.
  if (junit && /\.(c|h|s|asm|ihx|hex|bin|ya?ml)$/i.test(junit))
    throw new InputError(`--junit: ${junit} is named like a test or its source, and not like a report`);
  refuseToReplace(junit, given);

  const paths = shard ? shardOf(given, shard) : given;
  const files = new OutputFiles();
  try {
    const report = junit === undefined ? undefined : files.reserve(junit, '--junit');
    files.begin();
    const started = performance.now();
    const { results, signal } = await runAll(paths, flags);
    const seconds = (performance.now() - started) / 1000;
    const ofShard = shard ? `, shard ${shard.index}/${shard.count}` : '';
    process.stdout.write(`${tally(results)} in ${seconds.toFixed(1)} s${ofShard}\n`);
    refuseToReplace(
      junit,
      results.flatMap(({ inputs }) => inputs),
    );
    report?.replace(
      junitXml(
        `r3k test${ofShard}`,
        seconds,
        results.map((result, index) => junitCase(paths[index], result)),
      ),
    );
    return signal ? statusOfSignal(signal) : statusOf(results);
  } finally {
    files.close();
  }
}
