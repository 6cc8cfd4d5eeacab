import { fileURLToPath } from 'node:url';
import { InputError } from '../../common/errors';
import { type Stop, systemOf } from '../../machine/machine';
import { ENGINE_NAMES, type EngineName } from '../../machine/run/engines';
import { SliceSize } from '../../machine/pacing/slice-size';
import { alignColumns } from '../columns';
import { ExitStatus } from '../exit-status';
import { openMachine } from '../open-machine';
import { tell, tellNotices } from '../messages';
import { sampleTimeShares, type TimeShares } from './time-shares';
import type { BoardFlags } from '../machine-options';

export interface BenchFlags extends BoardFlags {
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
  readonly stopReason: Stop['reason'];
}

async function measure(
  path: string,
  flags: BenchFlags,
  engine: EngineName,
  isFirst: boolean,
): Promise<Measurement> {
  const machine = await openMachine(path, { ...flags, engine }, false);
  if (isFirst) tellNotices(machine);
  let stop!: Stop;
  const timeShares = await sampleTimeShares(systemOf(machine).core.exports, () => {
    const slice = new SliceSize();
    const end = performance.now() + 1000 * flags.time;
    for (let now = performance.now(); now < end && (stop?.reason ?? 'limit') === 'limit';) {
      const [{ cycles }, started] = [machine, now];
      stop = machine.run({ cycles: slice.cycles });
      now = performance.now();
      slice.adapt(stop.cycles - cycles, now - started);
    }
  });
  if (stop.message && isFirst) tell(stop.message);
  const { mips, instructions, skippedInstructions, cycles, emulatedSeconds, hostSeconds } = machine.stats;
  machine.dispose();
  const rates = {
    mips,
    emulatedMHz: cycles / hostSeconds / 1e6,
    timesRealTime: emulatedSeconds / hostSeconds,
  };
  const counts = { instructions, skippedInstructions, cycles, emulatedSeconds, hostSeconds };
  return { engine, ...rates, timeShares, ...counts, stopReason: stop.reason };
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
export async function benchFirmware(file: string | undefined, flags: BenchFlags): Promise<number> {
  if (flags.time < 0.001) throw new InputError('--time must be at least 1ms');
  const path = file ?? fileURLToPath(new URL(DEMO, import.meta.url));
  const measurements: Measurement[] = [];
  for (const engine of flags.engine ? [flags.engine] : FASTEST_FIRST) {
    measurements.push(await measure(path, flags, engine, measurements.length === 0));
  }
  process.stdout.write(flags.json ? `${JSON.stringify(measurements, null, 2)}\n` : formatTable(measurements));
  return measurements.some(({ stopReason }) => stopReason === 'fault') ? ExitStatus.FAULT : ExitStatus.OK;
}
