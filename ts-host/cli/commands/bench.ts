import type { Command } from 'commander';
import { addBoardOptions } from '../machine-options';
import { parseDuration } from '../values';
import type { BenchFlags } from '../bench/bench-firmware';

export function addBenchCommand(program: Command): void {
  const command = program
    .command('bench')
    .description('measure how fast firmware runs, on each engine or on the one that --engine names')
    .argument('[file]', 'Intel HEX, S-records or a raw image (default: a bundled demo)')
    .option('--time <time>', 'host time for each engine, unless the firmware ends sooner', parseDuration, 5)
    .option('--json', 'print JSON instead of a table');
  addBoardOptions(command).action(async (path: string | undefined, flags: BenchFlags) => {
    const { benchFirmware } = await import('../bench/bench-firmware');
    process.exitCode = await benchFirmware(path, flags);
  });
}
