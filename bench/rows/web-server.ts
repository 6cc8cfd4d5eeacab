import { fileURLToPath } from 'node:url';
import { runTool } from '../../test-roms/build/tools';
import { listRoms } from '../../test-roms/catalog';
import type { EngineName } from '../../ts-host/machine/run/engines';
import { figure, mipsOf, sampleEngineOnce } from '../comparison';
import type { BenchContext } from '../context';
import { type Cell, geometricMeans, ratio, type Row, type Table } from '../table';

const RUN_WEB_SERVER = fileURLToPath(new URL('../run-web-server.js', import.meta.url));
const IMAGE = fileURLToPath(new URL('../../test-roms/images/web-server-fixed.bin', import.meta.url));

interface ServerRun {
  readonly mips: number;
  readonly peakMegabytes: number;
}

async function sampleServer(
  context: BenchContext,
  engine: EngineName,
  seconds: number,
): Promise<ServerRun[]> {
  const runs: ServerRun[] = [];
  while (runs.length < context.samples) {
    const args = [RUN_WEB_SERVER, IMAGE, engine, String(seconds)];
    runs.push(JSON.parse(await runTool(process.execPath, args, context.scratch)) as ServerRun);
  }
  return runs;
}

async function mipsOfCompiledC(context: BenchContext): Promise<Cell> {
  const rows: Row[] = [];
  for (const rom of listRoms().filter(({ workload }) => workload?.group === 'compiled-c'))
    rows.push({ mips: mipsOf(await sampleEngineOnce(context, rom, 'jit')) });
  return geometricMeans(rows).mips;
}

export async function measure(context: BenchContext): Promise<Table[]> {
  if (!context.wants('web-server')) return [];
  const compiledC = await mipsOfCompiledC(context);
  const row = async (seconds: number, peer?: ServerRun[]): Promise<Row> => {
    const runs = await sampleServer(context, 'jit', seconds);
    const [jit, blocks] = [runs, peer].map(mipsOf);
    const peak = figure(runs, ({ peakMegabytes }) => peakMegabytes)?.value;
    return {
      'emulated seconds': seconds,
      blocks,
      jit,
      'jit/blocks': ratio(jit, blocks),
      'share of compiled C': ratio(jit, compiledC),
      'jit peak MB': peak,
    };
  };
  const rows = [await row(60, await sampleServer(context, 'blocks', 60)), await row(600)];
  return [{ title: 'The web server under load (MIPS)', rows }];
}
