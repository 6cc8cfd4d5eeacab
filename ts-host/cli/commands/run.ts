import type { Command } from 'commander';
import { addFlags } from '../flags';

const EXIT_STATUSES = `
Exit status:
  0    the firmware ended, a scenario passed, or the --until text or every --expect was seen
  1    a scenario failed, an --expect never came, a --fail-on did, or a --check fired
  N    the firmware left through exit, or returned from main, with N
  2    bad usage or input
  124  --max-cycles or --max-time was reached
  125  an undefined opcode or another fault`;

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run firmware from reset, with serial port A on stdin and stdout, or play a scenario')
    .argument('[files...]', 'an image, C files or a scenario; optional with --boot or a stored state')
    .addHelpText('after', EXIT_STATUSES);
  const { options } = addFlags(command, 'run');
  command.action(async (paths: string[]) => {
    const { runFirmware } = await import('../run/run-firmware');
    process.exitCode = await runFirmware(paths, options);
  });
}
