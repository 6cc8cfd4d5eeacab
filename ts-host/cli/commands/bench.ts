import type { Command } from 'commander';
import { addFlags } from '../flags';
import { parseDuration } from '../../common/values';
import type { BenchFlags } from '../bench/bench-firmware';

export function addBenchCommand(program: Command): void {
  const command = program
    .command('bench')
    .description('measure how fast firmware runs, on each engine or on the one that --engine names')
    .argument('[files...]', 'an image, C files or a scenario (default: a bundled demo)')
    .option('--time <time>', 'host time for each engine, unless the firmware ends sooner', parseDuration, 5)
    .option('--json', 'print JSON instead of a table');
  const { options } = addFlags(command, 'bench');
  command.action(async (paths: string[], flags: BenchFlags) => {
    const { benchFirmware } = await import('../bench/bench-firmware');
    process.exitCode = await benchFirmware(paths, options, flags);
  });
}
