import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildNative } from '../test-roms/build/native';
import { gatherSources } from '../test-roms/build/sources';
import { runTool } from '../test-roms/build/tools';
import type { Rom } from '../test-roms/catalog';
import { toIntelHex } from '../test-roms/intel-hex-writer';
import { workloadImage } from '../test-roms/workload';
import type { EngineName } from '../ts-host/machine/run/engines';
import type { BenchContext } from './context';
import { checked, type Run, type Runner } from './sampling';

export const R3K = fileURLToPath(new URL('../dist/r3k.js', import.meta.url));
const RUN_IMAGE = fileURLToPath(new URL('run-image.js', import.meta.url));
/** The jump-to-self in the exit of SDCC's start-up code. */
const EXIT_LOOP = '0x203';

export interface SimulatorRun extends Run {
  readonly mips: number;
}

export interface EngineRun extends SimulatorRun {
  readonly instructions: number;
  readonly cycles: number;
  readonly emulatedSeconds: number;
  readonly peakMegabytes: number;
  readonly progress: readonly { seconds: number; instructions: number }[];
}

export function isInstalled(command: string): boolean {
  return spawnSync(command, ['-v'], { stdio: 'ignore' }).error === undefined;
}

export function writeWorkload({ scratch }: BenchContext, rom: Rom, passes: number): string {
  const path = join(scratch, `${rom.name}.ihx`);
  writeFileSync(path, toIntelHex(workloadImage(rom, passes)));
  return path;
}

export function engineRunner(context: BenchContext, rom: Rom, engine: EngineName): Runner<EngineRun> {
  return checked(rom, async (passes) => {
    const args = [RUN_IMAGE, writeWorkload(context, rom, passes), engine];
    return { ...(JSON.parse(await runTool(process.execPath, args, context.scratch)) as EngineRun), passes };
  });
}

/** Runs an image of SDCC's to its exit. */
export function runSz80(image: string): string {
  const commands = [`break ${EXIT_LOOP}`, 'run', 'state', 'quit'].flatMap((command) => ['-e', command]);
  const args = ['-t', 'R3KA', '-b', ...commands, image];
  // It takes an open standard input for a user who wants to stop the run.
  return spawnSync('sz80', args, { stdio: ['ignore', 'pipe', 'ignore'], encoding: 'latin1' }).stdout;
}

/** Its time is the one that it reports itself, which leaves out its start-up, as ours does. */
export function sz80Runner(context: BenchContext, rom: Rom): Runner<SimulatorRun> {
  return checked(rom, async (passes) => {
    const stdout = runSz80(writeWorkload(context, rom, passes));
    const report = /words read from .*\n([^]*?)\r\nStop at [^]*Host usage: ([\d.]+)[^]*Inst= (\d+)/.exec(
      stdout,
    );
    if (!report) throw new Error(`sz80 did not run ${rom.name}:\n${stdout}`);
    const [output, seconds, instructions] = [report[1], Number(report[2]), Number(report[3])];
    return { passes, output, seconds, mips: instructions / seconds / 1e6 };
  });
}

export async function nativeRunner(context: BenchContext, rom: Rom): Promise<Runner<Run>> {
  const folder = mkdtempSync(join(context.scratch, 'native-'));
  const program = await buildNative(rom, await gatherSources(rom, folder), folder);
  return checked(rom, async (passes) => {
    const start = performance.now();
    const output = await runTool(program, [String(passes)], folder);
    return { passes, output, seconds: (performance.now() - start) / 1000 };
  });
}
