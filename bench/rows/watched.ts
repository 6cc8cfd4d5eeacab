import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildRom } from '../../test-roms/build/build-rom';
import { runTool } from '../../test-roms/build/tools';
import { findRom, type Rom } from '../../test-roms/catalog';
import { toIntelHex } from '../../test-roms/intel-hex-writer';
import { workloadImage } from '../../test-roms/workload';
import { figure } from '../comparison';
import type { BenchContext } from '../context';
import { isInstalled, R3K, type SimulatorRun } from '../runners';
import { checked, type Runner, sampleRuns } from '../sampling';
import { ratio, type Row, type Table } from '../table';

const WORKLOADS = ['integer', 'bytecode', 'strings'];

function commandRunner(rom: Rom, folder: string, options: readonly string[]): Runner<SimulatorRun> {
  return checked(rom, async (passes) => {
    writeFileSync(join(folder, 'run.ihx'), toIntelHex(workloadImage(rom, passes, folder)));
    const args = [
      R3K,
      'run',
      'run.ihx',
      '--serial',
      'A=file:output.txt',
      '--stats-json',
      'stats.json',
      ...options,
    ];
    await runTool(process.execPath, args, folder);
    const read = (name: string): string => readFileSync(join(folder, name), 'latin1');
    const { hostSeconds, mips } = JSON.parse(read('stats.json')) as { hostSeconds: number; mips: number };
    return { passes, seconds: hostSeconds, mips, output: read('output.txt') };
  });
}

/** All columns run the same `--debug` build, which is made here, so this takes SDCC. */
export async function measure(context: BenchContext): Promise<Table[]> {
  const names = WORKLOADS.filter((name) => context.wants('coverage', 'checks', name));
  if (names.length === 0 || !context.engines.includes('jit')) return [];
  if (!isInstalled('sdcc')) {
    console.error('The rows of coverage and checks are left out: they need sdcc');
    return [];
  }
  const [rows, checkRows]: Row[][] = [[], []];
  for (const rom of names.map(findRom)) {
    console.error(`${rom.name} with coverage and checks`);
    const folder = join(context.scratch, `coverage-${rom.name}`);
    await buildRom(rom, folder, ['cdb']);
    const mipsWith = async (...options: string[]): Promise<ReturnType<typeof figure>> =>
      figure(await sampleRuns(context, commandRunner(rom, folder, options)), (run) => run.mips);
    if (context.wants('checks', rom.name)) {
      const checking = (names: string): ReturnType<typeof mipsWith> =>
        mipsWith('--symbols', `${rom.name}.cdb`, '--check', names);
      const [blocks, overflows] = [await mipsWith('--engine', 'blocks'), await checking('returns,bounds')];
      checkRows.push({
        workload: rom.name,
        blocks,
        'returns,bounds': overflows,
        'share kept': ratio(overflows, blocks),
        'all but errata': await checking('unwritten,stack,returns,bounds'),
      });
    }
    if (!context.wants('coverage', rom.name)) continue;
    const plain = await mipsWith();
    const covered = await mipsWith('--symbols', `${rom.name}.cdb`, '--coverage', 'lines.info');
    rows.push({ workload: rom.name, plain, 'with coverage': covered, 'share kept': ratio(covered, plain) });
  }
  return [
    { title: 'Line coverage on jit (MIPS)', rows },
    { title: 'Checks (MIPS)', rows: checkRows },
  ];
}
