import { InputError } from '../../common/errors';
import { grouped } from '../../tools/fuzz/mode';
import { fuzz, type FuzzReport, replay } from '../../node/fuzz/fuzz';
import type { FuzzMode } from '../../node/fuzz/modes';
import { randomSeed, settle } from '../../node/fuzz/options';
import { OutputFiles } from '../../node/output-files';
import { readUserFile } from '../../node/read-file';
import { ExitStatus, statusOfSignal } from '../exit-status';
import { tell } from '../messages';
import { junitXml } from '../junit';
import { ProgressLine } from '../progress-line';
import type { FuzzOptions } from '../../node/fuzz/options';

export interface FuzzFlags extends Pick<FuzzOptions, 'seed' | 'runs' | 'jobs' | 'shard' | 'shrink'> {
  readonly time?: number;
  readonly junit?: string;
  readonly save?: string;
  readonly replay?: string;
  readonly corpus?: string;
}

const CASE_FAILED = 1;

const titleOf = (mode: FuzzMode, seed: number, { shard }: FuzzFlags): string =>
  `${mode}, seed ${seed}${shard ? `, shard ${shard.index}/${shard.count}` : ''}`;

async function replayFile(path: string): Promise<FuzzReport> {
  const text = new TextDecoder().decode(await readUserFile(path));
  return replay(text).catch((error) => {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  });
}

async function search(mode: FuzzMode, flags: FuzzFlags, signal: AbortSignal): Promise<FuzzReport> {
  const { seed = randomSeed(), runs, time: seconds, jobs, shard, shrink } = flags;
  const progress = new ProgressLine();
  const options = settle({
    mode,
    seed,
    runs,
    seconds,
    jobs,
    shard,
    shrink,
    signal,
    onProgress: ({ runs, seconds, shrinking }) => {
      const text = `${grouped(runs)} cases in ${seconds.toFixed(0)} s`;
      progress.show(shrinking ? `${text}; one failed, and is being shrunk` : text, seconds, shrinking);
    },
  });
  tell(`fuzzing ${titleOf(mode, seed, flags)}`);
  return fuzz(options).finally(() => progress.clear());
}

function print({ runs, seconds, summary, failure }: FuzzReport, title: string): void {
  const outcome = failure ? `case ${failure.index} FAILED` : 'no failure';
  const lines = [
    `${title}: ${grouped(runs)} ${runs === 1 ? 'case' : 'cases'} in ${seconds.toFixed(1)} s, ${outcome}`,
  ];
  if (failure) lines.push(failure.problem, ...failure.description.map((line) => `  ${line}`));
  else lines.push(...summary);
  // A case may hold any bytes, and none may drive the terminal.
  process.stdout.write(lines.map((line) => `${line.replace(/\p{Cc}/gu, '?')}\n`).join(''));
}

/** A run is one test. */
function junitReport({ mode, seconds, summary, failure }: FuzzReport, name: string): string {
  const problem = failure
    ? ({ kind: 'failure', message: failure.problem, lines: failure.description } as const)
    : undefined;
  const run = { className: `fuzz.${mode}`, name, seconds, problem, output: summary.join('\n') };
  return junitXml(`r3k fuzz ${mode}`, seconds, [run]);
}

function save({ mode, seed, failure }: FuzzReport, flags: FuzzFlags, files: OutputFiles): void {
  const path = flags.save ?? `fuzz-${mode}-${seed}-${failure!.index}.json`;
  const file = files.reserve(path, '--save');
  file.replace(failure!.saved);
  tell(`the case is saved in ${path}, for --replay`);
}

/** A path that cannot be written is refused now, not after an hour's run. */
function tryOutputs({ junit, save }: FuzzFlags, files = new OutputFiles()): void {
  try {
    if (junit) files.reserve(junit, '--junit');
    if (save) files.reserve(save, '--save');
  } finally {
    files.close();
  }
}

export async function runFuzzer(mode: FuzzMode | undefined, flags: FuzzFlags): Promise<number> {
  if (mode && flags.replay) throw new InputError('--replay takes its mode from the file');
  tryOutputs(flags);
  const stopping = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => stopping.abort(signal));
  const [files, savedCases] = [new OutputFiles(), new OutputFiles()];
  try {
    if (flags.replay) files.protect(flags.replay, 'the case to replay');
    const junit = flags.junit ? files.reserve(flags.junit, '--junit') : null;
    const report = await (flags.replay
      ? replayFile(flags.replay)
      : search(mode ?? 'engines', flags, stopping.signal));
    const title = titleOf(report.mode, report.seed, flags);
    print(report, title);
    junit?.replace(junitReport(report, title));
    if (report.failure && !flags.replay) save(report, flags, savedCases);
    if (report.failure) return CASE_FAILED;
    return stopping.signal.aborted ? statusOfSignal(stopping.signal.reason) : ExitStatus.OK;
  } finally {
    files.close();
    savedCases.close();
  }
}
