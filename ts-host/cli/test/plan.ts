// What one file on the command line asks for: its firmware, its machine and its steps.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { BoardDescription } from '../../boards/description';
import type { SerialLetter } from '../../chip/peripherals/serial/config';
import { InputError } from '../../common/errors';
import { readUserFile } from '../../node/read-file';
import { CHECK_NAMES } from '../../tools/checks/names';
import type { PreparedStep } from '../../tools/scenario/scenario-file';
import { expectExit } from '../../tools/scenario/steps/time';
import type { Trial } from '../../tools/scenario/trial';
import { isBoardFile } from '../machine-options';
import type { TestFlags } from './flags';
import { stepFiles } from './step-files';

export interface Plan extends Omit<TestFlags, 'board' | 'firmware'> {
  readonly name?: string;
  /** An image, or the sources of one program. */
  readonly firmware: readonly string[];
  readonly board?: string | BoardDescription;
  readonly serial?: SerialLetter;
  prepare(trial: Trial): Promise<readonly PreparedStep[]>;
  /** Does what that key asks for. A scenario adds the key's line to an InputError. */
  at<T>(key: string, work: () => Promise<T>): Promise<T>;
}

function expectTexts(trial: Trial, texts: readonly string[]): Promise<void> {
  const awaited = new Set(texts);
  return trial.waitFor({
    what: () => [...awaited].map((text) => JSON.stringify(text)).join(' and '),
    watch(found) {
      for (const text of awaited)
        trial.watchAllOutput(text, () => awaited.delete(text) && awaited.size === 0 && found());
      return () => {};
    },
  });
}

function planProgram(path: string, flags: TestFlags): Plan {
  const take = (trial: Trial): Promise<void> =>
    flags.expect ? expectTexts(trial, flags.expect) : expectExit(trial, 0);
  return {
    ...flags,
    firmware: [path],
    prepare: async (trial) => [{ title: '', take: () => take(trial) }],
    at: (_, work) => work(),
  };
}

/** A scenario's own keys go before the command's options, and its lists are added to theirs. */
async function planScenario(path: string, flags: TestFlags): Promise<Plan> {
  const { ScenarioFile } = await import('../../tools/scenario/scenario-file');
  const { decodeText } = await import('../../firmware/formats/text');
  const file = new ScenarioFile(decodeText(await readUserFile(path)), path);
  const { scenario } = file;
  const beside = (each: string): string => (isAbsolute(each) ? each : join(dirname(path), each));
  const firmware = scenario.firmware?.map(beside) ?? (flags.firmware ? [flags.firmware] : undefined);
  if (!firmware)
    throw new InputError(`${path} names no firmware: give it the key "firmware", or use --firmware`);
  const { board, check = [] } = scenario;
  return {
    ...flags,
    name: scenario.name,
    firmware,
    board: typeof board === 'string' && isBoardFile(board) ? resolve(beside(board)) : (board ?? flags.board),
    chip: scenario.chip ?? flags.chip,
    watchdog: scenario.watchdog ?? flags.watchdog,
    fastSerial: scenario['fast-serial'] ?? flags.fastSerial,
    ramFill: scenario['ram-fill'] ?? flags.ramFill,
    maxTime: scenario.timeout ?? flags.maxTime,
    serial: scenario.serial,
    check: CHECK_NAMES.filter(
      (name) => check.includes('all') || check.includes(name) || flags.check?.includes(name),
    ),
    failOn: [...(scenario['fail-on'] ?? []), ...(flags.failOn ?? [])],
    include: [...(scenario.include?.map(beside) ?? []), ...(flags.include ?? [])],
    define: [...(flags.define ?? []), ...(scenario.define ?? [])],
    prepare: (trial) => file.prepare(trial, stepFiles(beside)),
    at: (key, work) => (scenario[key as keyof typeof scenario] === undefined ? work() : file.at([key], work)),
  };
}

export async function planTest(path: string, flags: TestFlags): Promise<Plan> {
  return /\.ya?ml$/i.test(path) ? planScenario(path, flags) : planProgram(path, flags);
}
