import { findRom, type Rom } from '../test-roms/catalog';
import type { EngineName } from '../ts-host/machine/run/engines';
import type { BenchContext } from './context';
import { engineRunner, isInstalled, nativeRunner, sz80Runner, type EngineRun } from './runners';
import { sampleRuns, type Run } from './sampling';
import { ratio, summarise, type Figure, type Row } from './table';

export function figure<T>(runs: readonly T[] | undefined, measure: (run: T) => number): Figure | undefined {
  return runs && summarise(runs.map(measure));
}

/** Ratios compare work done, since simulators count a block move's instructions differently. */
function passRate(runs: readonly Run[] | undefined): Figure | undefined {
  return figure(runs, ({ passes, seconds }) => passes / seconds);
}

function sampleEngine(context: BenchContext, rom: Rom, engine: EngineName): Promise<EngineRun[]> {
  console.error(`${rom.name} on ${engine}`);
  return sampleRuns(context, engineRunner(context, rom, engine));
}

export function mipsOf(runs: readonly { readonly mips: number }[] | undefined): Figure | undefined {
  return figure(runs, ({ mips }) => mips);
}

const sampled = new Map<string, Promise<EngineRun[]>>();

/** For figures that several tables share. */
export function sampleEngineOnce(context: BenchContext, rom: Rom, engine: EngineName): Promise<EngineRun[]> {
  const key = `${rom.name} ${engine}`;
  if (!sampled.has(key)) sampled.set(key, sampleEngine(context, rom, engine));
  return sampled.get(key)!;
}

/** Each workload of a group runs `integer`, and something beside it. Passes are its work only if it runs one copy. */
export async function compareWithBare(
  context: BenchContext,
  group: string,
  by: 'work' | 'MIPS',
): Promise<Row[]> {
  const rate = by === 'work' ? passRate : mipsOf;
  const roms = context.workloads(group);
  const rows: Row[] = [];
  for (const engine of roms.length > 0 ? context.engines : []) {
    const bare = await sampleEngine(context, findRom('integer'), engine);
    for (const rom of roms) {
      const busy = await sampleEngine(context, rom, engine);
      rows.push({
        workload: rom.name,
        engine,
        MIPS: mipsOf(busy),
        bare: mipsOf(bare),
        [`share of ${by}`]: ratio(rate(busy), rate(bare)),
      });
    }
  }
  return rows;
}

/** One workload on each engine and, with `native`, against the same C built for this computer. */
async function compareEngines(context: BenchContext, rom: Rom, { native = false } = {}): Promise<Row> {
  const runs: Partial<Record<EngineName, EngineRun[]>> = {};
  for (const engine of context.engines) runs[engine] = await sampleEngineOnce(context, rom, engine);
  const withSz80 = context.peers && rom.workload?.portable && isInstalled('sz80');
  const sz80 = withSz80 ? await sampleRuns(context, sz80Runner(context, rom)) : undefined;
  const withNative = context.peers && native && runs.jit && isInstalled('gcc');
  const compiled = withNative ? await sampleRuns(context, await nativeRunner(context, rom)) : undefined;
  return {
    workload: rom.name,
    ...Object.fromEntries(context.engines.map((engine) => [engine, mipsOf(runs[engine])])),
    sz80: mipsOf(sz80),
    'blocks/sz80': ratio(passRate(runs.blocks), passRate(sz80)),
    'jit/sz80': ratio(passRate(runs.jit), passRate(sz80)),
    'jit/blocks': ratio(passRate(runs.jit), passRate(runs.blocks)),
    'jit/interpreter': ratio(passRate(runs.jit), passRate(runs.interpreter)),
    'native/jit': ratio(passRate(compiled), passRate(runs.jit)),
    'jit MHz': figure(runs.jit, ({ cycles, seconds }) => cycles / seconds / 1e6)?.value,
    'jit peak MB': figure(runs.jit, (run) => run.peakMegabytes)?.value,
  };
}

export async function compareGroup(context: BenchContext, group: string, options = {}): Promise<Row[]> {
  const rows: Row[] = [];
  for (const rom of context.workloads(group)) rows.push(await compareEngines(context, rom, options));
  return rows;
}
