// Runs one test, in whichever thread.
import { resolveBoard } from '../../boards/board';
import type { BoardDescription } from '../../boards/description';
import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import { chooseBoard } from '../../firmware/choose-board';
import { type FirmwareImage, parseFirmware } from '../../firmware/formats/firmware';
import { inspectImage } from '../../firmware/inspect-image';
import { plugSimif } from '../../machine/attach-simif';
import { type Machine, systemOf } from '../../machine/machine';
import { BuildError } from '../../node/build/build-error';
import { createMachine } from '../../machine/create-machine';
import { readUserFile } from '../../node/read-file';
import type { Checks } from '../../tools/checks';
import type { SymbolTable } from '../../tools/debug/symbols';
import { TestFailure, Trial } from '../../tools/scenario/trial';
import { isSourceFile } from '../build/image-for';
import { isBoardFile } from '../machine-options';
import { messageOf, showStack } from '../messages';
import { readBoard } from '../open-machine';
import { type TestFlags, USUAL_SECONDS } from './flags';
import { type Plan, planTest } from './plan';
import { resultOf, type TestResult } from './result';

const OUTPUT_SHOWN = 400;

type Verdict = Pick<TestResult, 'outcome' | 'message' | 'details'>;

/** What `pause` throws to give a test up. */
export class Abandoned extends Error {}

let lastImage: { path: string; bytes: Uint8Array; image: FirmwareImage } | undefined;

/** A suite mostly has one image, and reading its records takes a tenth of a short test. */
function parseOnce(bytes: Uint8Array, path: string): FirmwareImage {
  if (lastImage?.path !== path || Buffer.compare(lastImage.bytes, bytes) !== 0)
    lastImage = { path, bytes, image: parseFirmware(bytes, path) };
  return lastImage.image;
}

class TestRun {
  readonly inputs: string[] = [];
  name: string | undefined;
  trial: Trial | undefined;

  private image = '';
  private table: SymbolTable | undefined;
  /** Shown with a failure, before the machine's own notices. */
  private readonly remarks: string[] = [];
  private readonly leftovers: (() => void)[] = [];

  constructor(private readonly pause: () => Promise<void>) {}

  async run(path: string, flags: TestFlags): Promise<Verdict> {
    const plan = await planTest(path, flags);
    this.name = plan.name;
    const trial = (this.trial = this.watch(await this.openMachine(plan), plan));
    const steps = await plan.prepare(trial);
    const checks = plan.check?.length ? await this.startChecks(trial, plan) : undefined;
    let title = '';
    try {
      for (const step of steps) {
        title = step.title;
        await step.take();
      }
      title = '';
      checks?.stop();
      trial.throwFailure();
      return { outcome: 'pass', message: '', details: [] };
    } catch (error) {
      if (!(error instanceof TestFailure)) throw error;
      const details = [...error.details, ...(await this.describeMoment(trial))];
      return { outcome: 'fail', message: title ? `${title}: ${error.message}` : error.message, details };
    }
  }

  close(): void {
    for (const release of this.leftovers) release();
  }

  private async openMachine(plan: Plan): Promise<Machine> {
    const named = await plan.at('board', () => this.readBoard(plan.board));
    return plan.at('firmware', async () => {
      this.inputs.push(...plan.firmware);
      const isBuilt = plan.firmware.length === 1 && !isSourceFile(plan.firmware[0]);
      // A program that is yet to be built cannot tell its board.
      this.image = isBuilt ? plan.firmware[0] : await this.build(plan, named === 'auto' ? undefined : named);
      const firmware = parseOnce(await readUserFile(this.image), this.image);
      const board = named === 'auto' ? this.chooseBoard(firmware) : named;
      const { chip, engine, watchdog, fastSerial, ramFill } = plan;
      const machine = await createMachine({ firmware, board, chip, engine, watchdog, fastSerial, ramFill });
      this.leftovers.push(() => machine.dispose());
      return machine;
    });
  }

  private async readBoard(board: Plan['board']): Promise<string | BoardDescription | undefined> {
    if (typeof board !== 'string' || board === 'auto') return board;
    if (!isBoardFile(board)) return resolveBoard(board).name;
    this.inputs.push(board);
    return readBoard(board);
  }

  private chooseBoard(firmware: FirmwareImage): string | BoardDescription {
    const { board, account } = chooseBoard(inspectImage(firmware));
    this.remarks.push(`--board auto ${account}`);
    return board;
  }

  private async build(plan: Plan, board: Plan['board']): Promise<string> {
    const { buildInScratch } = await import('../../node/build/scratch-build');
    const { chip, include, define, sdccOption } = plan;
    const built = await buildInScratch(plan.firmware, { board, chip, include, define, sdccOption });
    this.leftovers.push(built.remove);
    this.inputs.push(...built.inputs);
    return built.image;
  }

  private watch(
    machine: Machine,
    { maxTime = USUAL_SECONDS, serial = 'A', failOn = [], simif }: Plan,
  ): Trial {
    const trial = new Trial(machine, { seconds: maxTime, console: serial, failOn, pause: this.pause });
    if (simif !== undefined)
      plugSimif(systemOf(machine), simif, { print: trial.printerTo(), stop: () => trial.exit(0) });
    return trial;
  }

  /** Only a check or a failure needs them. */
  private async symbols(): Promise<SymbolTable> {
    const { openSymbols } = await import('../../node/program-symbols');
    const warn = (warning: string): void => void this.trial?.notices.push(warning);
    return (this.table ??= (await openSymbols(this.image, {}, warn)).load().table);
  }

  private async startChecks(trial: Trial, { check }: Plan): Promise<Checks> {
    const { findingLines, startChecks } = await import('../../tools/checks');
    return startChecks(trial.machine, {
      checks: check,
      symbols: await this.symbols(),
      onFinding(finding) {
        const [message, ...backtrace] = findingLines(finding);
        trial.fail(
          new TestFailure(
            message,
            backtrace.map((line) => line.trim()),
          ),
        );
      },
    });
  }

  private async describeMoment({ machine, output, notices }: Trial): Promise<string[]> {
    const { annotate } = await import('../../tools/debug/symbols');
    const place = annotate(machine, await this.symbols(), `PC ${hex(machine.registers.pc, 4)}`);
    const cut = output.length > OUTPUT_SHOWN ? '...' : '';
    return [
      `at ${machine.seconds.toFixed(6)} s of emulated time, ${place}`,
      `last output: ${output ? cut + JSON.stringify(output.slice(-OUTPUT_SHOWN)) : 'none'}`,
      ...[...this.remarks, ...notices].map((message) => `notice: ${message}`),
    ];
  }
}

function verdictOn(error: unknown): Verdict {
  if (error instanceof Abandoned) return resultOf('skipped', error.message);
  if (!(error instanceof InputError)) showStack(error);
  const details = error instanceof BuildError ? error.output.split('\n').filter(Boolean) : [];
  return { outcome: error instanceof InputError ? 'error' : 'crash', message: messageOf(error), details };
}

/** `pause` is awaited now and then while the machine runs. Whatever goes wrong is in the result. */
export async function runTest(
  path: string,
  flags: TestFlags,
  pause: () => Promise<void>,
): Promise<TestResult> {
  const started = performance.now();
  const test = new TestRun(pause);
  const verdict = await test.run(path, flags).catch(verdictOn);
  const { name, inputs, trial } = test;
  test.close();
  return {
    ...verdict,
    name,
    inputs,
    output: trial?.output ?? '',
    hostSeconds: (performance.now() - started) / 1000,
  };
}
