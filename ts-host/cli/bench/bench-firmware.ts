import { fileURLToPath } from 'node:url';
import { InputError } from '../../common/errors';
import { systemOf } from '../../machine/machine';
import { ENGINE_NAMES, type EngineName } from '../../machine/run/engines';
import { SliceSize } from '../../machine/pacing/slice-size';
import type { StopCause } from '../../machine/run/runner';
import { Program } from '../../node/harness/program';
import { Harness, remarkText } from '../../tools/harness/harness';
import type { Options } from '../../tools/harness/options';
import { alignColumns } from '../columns';
import { ExitStatus } from '../exit-status';
import { showToolOutput, tell } from '../messages';
import { planCommand } from '../open-program';
import { sampleTimeShares, type TimeShares } from './time-shares';

export interface BenchFlags {
  readonly time: number;
  readonly json?: boolean;
}

/** From the built command, in dist/. */
const DEMO = './workbench/demos/demo.ihx';
/** `jit` goes first, so that it meets the process as cold as a real run does. */
const FASTEST_FIRST = ENGINE_NAMES.toReversed();

interface Measurement {
  readonly engine: EngineName;
  readonly mips: number;
  readonly emulatedMHz: number;
  readonly timesRealTime: number;
  readonly timeShares: TimeShares;
  readonly instructions: number;
  readonly skippedInstructions: number;
  readonly cycles: number;
  readonly emulatedSeconds: number;
  readonly hostSeconds: number;
  readonly stopReason: StopCause['reason'] | 'passed' | 'failed';
}

async function measure(
  program: Program,
  flags: BenchFlags,
  engine: EngineName,
  isFirst: boolean,
): Promise<Measurement> {
  const options = { ...program.options, engine };
  const { machine, trial, isTest } = await Harness.open(
    { ...program, options },
    { isLenient: true, skipsSweep: !isFirst, tell: (remark) => void (isFirst && tell(remarkText(remark))) },
  );
  const lastSecond = machine.seconds + (isTest ? Infinity : (options.maxTime ?? Infinity));
  let stop: StopCause = { reason: 'limit' };
  const timeShares = await sampleTimeShares(systemOf(machine).core.exports, () => {
    const slice = new SliceSize();
    const end = performance.now() + 1000 * flags.time;
    for (let now = performance.now(); now < end && stop.reason === 'limit' && trial.verdicts.length === 0;) {
      const [{ cycles, seconds }, started] = [machine, now];
      stop = trial.run({ cycles: slice.cycles, seconds: lastSecond - seconds });
      now = performance.now();
      slice.adapt(machine.cycles - cycles, now - started);
      if (machine.seconds >= lastSecond || machine.cycles === cycles) break;
    }
  });
  const [verdict] = trial.verdicts;
  const message = verdict?.failure?.headline ?? stop.message;
  if (message && isFirst) tell(message);
  const { mips, instructions, skippedInstructions, cycles, emulatedSeconds, hostSeconds } = machine.stats;
  machine.dispose();
  const rates = {
    mips,
    emulatedMHz: cycles / hostSeconds / 1e6,
    timesRealTime: emulatedSeconds / hostSeconds,
  };
  const counts = { instructions, skippedInstructions, cycles, emulatedSeconds, hostSeconds };
  return {
    engine,
    ...rates,
    timeShares,
    ...counts,
    stopReason: verdict ? (verdict.failure ? 'failed' : 'passed') : stop.reason,
  };
}

function formatTable(measurements: readonly Measurement[]): string {
  const figure = (value: number): string =>
    value >= 100 ? Math.round(value).toString() : value.toPrecision(3);
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const owners = [...FASTEST_FIRST, 'host'] as const;
  const heading = ['engine', 'MIPS', 'emulated MHz', 'x real time', 'host s', 'skipped idle'];
  return alignColumns([
    [...heading, ...owners.map((owner) => `in ${owner}`), 'end'],
    ...measurements.map((row) => [
      row.engine,
      ...[row.mips, row.emulatedMHz, row.timesRealTime, row.hostSeconds].map(figure),
      percent(row.skippedInstructions / Math.max(1, row.instructions)),
      ...owners.map((owner) => percent(row.timeShares[owner])),
      row.stopReason === 'limit' ? 'time up' : row.stopReason,
    ]),
  ]);
}

/** Returns the exit status. The firmware's own output is dropped. */
export async function benchFirmware(
  paths: readonly string[],
  given: Options,
  flags: BenchFlags,
): Promise<number> {
  if (flags.time < 0.001) throw new InputError('--time must be at least 1ms');
  const hasOwn =
    paths.length > 0 || (given.firmware ?? given.flash ?? given.loadState ?? given.boot) !== undefined;
  const plan = await planCommand(
    hasOwn ? paths : [fileURLToPath(new URL(DEMO, import.meta.url))],
    given,
    tell,
  );
  const { engine: chosen, expect } = plan.options;
  const program = await Program.open(plan, {
    isTest: expect !== undefined,
    showBuild: showToolOutput,
    warn: tell,
  });
  const measurements: Measurement[] = [];
  for (const engine of chosen ? [chosen] : FASTEST_FIRST)
    measurements.push(await measure(program, flags, engine, measurements.length === 0));
  process.stdout.write(flags.json ? `${JSON.stringify(measurements, null, 2)}\n` : formatTable(measurements));
  const hasEnded = (reason: Measurement['stopReason']): boolean =>
    measurements.some(({ stopReason }) => stopReason === reason);
  return hasEnded('fault') ? ExitStatus.FAULT : hasEnded('failed') ? ExitStatus.FAILED : ExitStatus.OK;
}
