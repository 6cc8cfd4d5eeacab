import type { Command } from 'commander';
import { addFlags } from '../flags';

const SCRIPTS = `
Type "help" at the prompt for the commands. If stdin is no terminal, it is a script, which ends
at the first command that fails: with status 1 for an "assert", and 2 for any other.
A scenario is played as you step, and its verdict is a stop. --expect or --max-time tests an image so.
--flash and --battery are never written, and --storage only when nothing is tested.`;

export function addDebugCommands(program: Command): void {
  const command = program
    .command('debug')
    .description('step through firmware, forwards and backwards, at a prompt or from a script')
    .argument('[files...]', 'an image, C files or a scenario; optional with --boot or a stored state')
    .addHelpText('after', SCRIPTS);
  const { options } = addFlags(command, 'debug');
  command.action(async (paths: string[]) => {
    const { debugFirmware } = await import('../debug/debug-firmware');
    process.exitCode = await debugFirmware(paths, options);
  });

  program
    .command('dap')
    .description('be the debugger of an editor: the Debug Adapter Protocol on stdin and stdout')
    .action(async () => {
      const { serveAdapter } = await import('../dap/adapter');
      await serveAdapter(process.stdin, process.stdout);
    });
}
