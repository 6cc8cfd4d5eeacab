// `r3k fuzz firmware`
import { basename } from 'node:path';
import { InputError } from '../../common/errors';
import type { FirmwareFailure } from '../../node/fuzz/firmware/failures';
import {
  type Extras,
  type FirmwareFuzzProgress,
  runFirmwareFuzzer,
} from '../../node/fuzz/firmware/fuzz-firmware';
import { randomSeed } from '../../node/fuzz/options';
import { OutputFiles } from '../../node/output-files';
import { Stand } from '../../tools/fuzz/firmware/stand';
import { grouped } from '../../tools/fuzz/mode';
import type { Options } from '../../tools/harness/options';
import { showBytes } from '../../tools/harness/output/search';
import { lcovOf, measureCoverage } from '../coverage';
import { ENDING_SIGNALS, ExitStatus, statusOfSignal } from '../exit-status';
import { type JunitCase, junitXml } from '../junit';
import { printable, tell } from '../messages';
import { ProgressLine } from '../progress-line';
import type { FuzzFlags } from './run-fuzzer';

const countText = ({ cases, seconds, edges, kept, failures }: FirmwareFuzzProgress): string =>
  `${grouped(cases)} cases in ${seconds.toFixed(0)} s, ${grouped(Math.round(cases / Math.max(seconds, 0.001)))} a second; ` +
  `${grouped(edges)} edges, ${grouped(kept)} cases kept, ${failures.length} failure${failures.length === 1 ? '' : 's'}`;

const linesOf = ({ message, details, messages, path }: FirmwareFailure): string[] => [
  message,
  ...details,
  ...messages.map(
    (bytes) =>
      `sent: ${showBytes(
        bytes,
        'start',
        bytes.some((byte) => byte < 9 || byte > 126),
      )}`,
  ),
  `saved as ${path}`,
];

function junitCases(name: string, last: FirmwareFuzzProgress): JunitCase[] {
  const whole = { className: 'fuzz.firmware', name, seconds: last.seconds, output: countText(last) };
  const failed = last.failures.map((each) => ({
    ...whole,
    name: `${name}: ${each.place}`,
    problem: { kind: 'failure' as const, message: each.message, lines: [...linesOf(each), each.scenario] },
  }));
  return failed.length > 0 ? failed : [whole];
}

/** Returns the exit status. */
export async function fuzzFirmwareCommand(
  path: string,
  flags: FuzzFlags,
  { coverage, ...given }: Options,
): Promise<number> {
  const { seed = randomSeed(), time: seconds, runs, jobs, shard, shrink, corpus, junit } = flags;
  const { save = basename(path).replace(/\.ya?ml$/i, '.failure$&') } = flags;
  if (jobs === 0) throw new InputError('--jobs must be 1 or more');
  if (!/\.ya?ml$/i.test(save) && flags.save)
    throw new InputError(`--save: ${save} would be a scenario, so its name must end in .yaml`);
  const [progress, stopper, files] = [new ProgressLine(), new AbortController(), new OutputFiles()];
  for (const name of ENDING_SIGNALS) process.once(name, () => stopper.abort(name));
  const warn = (message: string): void => (progress.clear(), tell(message));
  try {
    files.protect(path, 'the scenario');
    const [lcov, xml] = Object.entries({ '--coverage': coverage, '--junit': junit }).map(([flag, to]) =>
      to === undefined ? undefined : files.reserve(to, flag),
    );
    files.begin();
    const conclude: Extras['conclude'] = async (program, cases) => {
      if (!lcov) return;
      let report!: ReturnType<typeof measureCoverage>;
      const stand = await Stand.open(
        program,
        0,
        undefined,
        (machine) => (report = measureCoverage(machine, program.symbols())),
      );
      for (const messages of cases) stand.run(messages);
      lcov.replace(lcovOf([report()], warn));
      stand.close();
    };
    tell(`fuzzing ${path} with seed ${seed}`);
    const last = await runFirmwareFuzzer(
      path,
      {
        ...{ seed, seconds, runs, jobs, shard, shrink, corpus, save, signal: stopper.signal },
        onProgress: (now) => progress.show(countText(now), now.seconds),
        onFailure(failure) {
          progress.clear();
          process.stdout.write(
            `${[`FAIL ${failure.place}`, ...linesOf(failure)].map(printable).join('\n    ')}\n`,
          );
        },
      },
      { given, warn, conclude },
    );
    progress.clear();
    process.stdout.write(`${countText(last)}\n`);
    xml?.replace(junitXml('r3k fuzz firmware', last.seconds, junitCases(path, last)));
    if (last.failures.length > 0) return ExitStatus.FAILED;
    return stopper.signal.aborted ? statusOfSignal(stopper.signal.reason as NodeJS.Signals) : ExitStatus.OK;
  } finally {
    files.close();
  }
}
