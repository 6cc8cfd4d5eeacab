// Runs one test, in whichever thread.
import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import { SliceSize } from '../../machine/pacing/slice-size';
import { BuildError } from '../../node/build/build-error';
import { isScenarioFile, type Plan, planFor } from '../../node/harness/plan';
import { Program } from '../../node/harness/program';
import { addressText, annotate } from '../../tools/debug/symbols';
import type { TestFailure } from '../../tools/harness/failure';
import { Harness } from '../../tools/harness/harness';
import type { Options } from '../../tools/harness/options';
import { spelledOut } from '../../tools/harness/output/search';
import type { Remark } from '../../tools/harness/remark';
import { type CoverageReport, measureCoverage } from '../coverage';
import { messageOf, showStack } from '../messages';
import { resultOf, type TestResult } from './result';

const OUTPUT_KEPT = 16_384;

type Verdict = Pick<TestResult, 'outcome' | 'message' | 'details'>;

/** What `pause` throws to give a test up. */
export class Abandoned extends Error {}

export interface TestHost {
  /** Awaited now and then while the machine runs. */
  pause(): Promise<void>;
  /** How far a sweep of power cuts has got, and the most threads that it may use. */
  progress?(text: string | null): void;
  readonly jobs?: number;
}

class TestRun {
  private name: string | undefined;
  private program: Program | undefined;
  private harness: Harness | undefined;
  private coverage: (() => CoverageReport) | undefined;
  private readonly remarks: Remark[] = [];

  constructor(private readonly host: TestHost) {}

  async run(path: string, options: Options): Promise<Verdict> {
    const plan = await planFor([path], isScenarioFile(path) ? { ...options, expect: undefined } : options);
    this.name = plan.scenario?.title;
    const warn = (message: string): void => void this.remarks.push({ message });
    const program = (this.program = await Program.open(plan, { isTest: true, warn, sweep: this.host }));
    const harness = (this.harness = await Harness.open(program));
    const { machine, trial } = harness;
    if (options.coverage !== undefined) this.startCoverage(program, harness);
    for (const size = new SliceSize(); trial.verdicts.length === 0; await this.host.pause()) {
      const [startCycles, startTime] = [machine.cycles, performance.now()];
      trial.run({ cycles: size.cycles });
      size.adapt(machine.cycles - startCycles, performance.now() - startTime);
    }
    const [{ failure }] = trial.verdicts;
    if (!failure) return { outcome: 'pass', message: '', details: [] };
    return {
      outcome: 'fail',
      message: failure.headline,
      details: await this.explain(failure, plan, program, harness),
    };
  }

  /** All but the verdict. */
  close(): Omit<TestResult, keyof Verdict | 'hostSeconds'> {
    const { name, program, harness } = this;
    const notices = [...(harness?.remarks ?? [])].map((remark) => this.noticeOf(remark));
    const rest = {
      name,
      notices: [...this.remarks.map((remark) => this.noticeOf(remark)), ...notices],
      inputs: [...(program?.inputs.keys() ?? [])],
      output: harness ? spelledOut(harness.transcript.recent.slice().subarray(-OUTPUT_KEPT)) : '',
      coverage: this.coverage?.(),
    };
    harness?.machine.dispose();
    program?.close();
    return rest;
  }

  private startCoverage(program: Program, { machine }: Harness): void {
    const symbols = program.symbols();
    const hasLines = symbols.table.lines.length > 0;
    const warnings = hasLines
      ? symbols.sources.misfits()
      : ['It adds nothing to --coverage, since its symbols have no lines'];
    this.remarks.push(...warnings.map((message) => ({ message, isWarning: true })));
    if (hasLines) this.coverage = measureCoverage(machine, symbols);
  }

  private noticeOf({ message, at, cure, isWarning = false }: Remark): TestResult['notices'][number] {
    const place = at && (isWarning ? this.program!.symbols().table.describe(at) : addressText(at));
    return { text: message + (place ? ` (PC ${place})` : '') + (cure ? `; ${cure}` : ''), isWarning };
  }

  private async explain(
    failure: TestFailure,
    plan: Plan,
    program: Program,
    harness: Harness,
  ): Promise<string[]> {
    const { machine, transcript, chosenCut } = harness;
    const isOfCut = chosenCut?.failure !== undefined && chosenCut.seconds !== undefined;
    const place = annotate(machine, program.symbols().table, `PC ${hex(machine.registers.pc, 4)}`);
    const departure =
      failure.kind === 'crash' &&
      (await (
        await import('../../tools/harness/departure')
      ).findDeparture({ ...program, chosenCut }, machine.cycles, this.host.pause));
    return [
      ...(departure ? [departure] : []),
      ...failure.details,
      ...(isOfCut ? [(await import('./failed-cut')).saveFailedCut(plan, chosenCut)] : []),
      `at ${machine.seconds.toFixed(6)} s of emulated time, ${place}`,
      `last output: ${transcript.recent.show(failure.isBinary)}`,
    ];
  }
}

function verdictOn(error: unknown): Verdict {
  if (error instanceof Abandoned) return resultOf('skipped', error.message);
  if (!(error instanceof InputError)) showStack(error);
  const details = error instanceof BuildError ? error.output.split('\n').filter(Boolean) : [];
  return { outcome: error instanceof InputError ? 'error' : 'crash', message: messageOf(error), details };
}

/** Whatever goes wrong is in the result. */
export async function runTest(path: string, options: Options, host: TestHost): Promise<TestResult> {
  const started = performance.now();
  const test = new TestRun(host);
  const verdict = await test.run(path, options).catch(verdictOn);
  return { ...verdict, ...test.close(), hostSeconds: (performance.now() - started) / 1000 };
}
