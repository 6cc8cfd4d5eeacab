import type { Command } from 'commander';
import { addRamFillOption } from '../check-options';
import { addConnectionOptions } from '../connection-options';
import { addMachineOptions } from '../machine-options';
import { addSymbolsOption, collect } from '../symbol-options';
import { parseLogicalAddress, parseText } from '../values';
import { type DebugFlags, parsePortName } from '../debug/flags';

const SCRIPTS = `
Type "help" at the prompt for the commands. If stdin is no terminal, it is a script, which ends
at the first command that fails: with status 1 for an "assert", and 2 for any other.`;

export function addDebugCommands(program: Command): void {
  const command = program
    .command('debug')
    .description('step through firmware, forwards and backwards, at a prompt or from a script')
    .argument('<file>', 'Intel HEX, S-records, a raw image or a .c file');
  addRamFillOption(addMachineOptions(command))
    .option('--storage <folder>', 'keep serial flash, NAND flash and cards here, as raw images', parseText)
    .optionsGroup('The outside world:');
  addConnectionOptions(command).option(
    '--pcap <file>',
    'record the Ethernet frames for Wireshark',
    parseText,
  );
  addSymbolsOption(command.optionsGroup('Debugging:'))
    .option('--source-dir <folder>', 'where the C files are', collect)
    .option('--load-state <file>', 'start from this snapshot instead of from reset', parseText)
    .option('--serial-port <A-F>', 'the port that is shown and typed to (default: A)', parsePortName)
    .option('--realtime', 'hold emulated time to wall time')
    .option('--simif <address>', "put ucsim's simulator interface at this address", parseLogicalAddress)
    .option('--simif-in <file>', 'the file that the simulator interface reads', parseText)
    .addHelpText('after', SCRIPTS)
    .action(async (path: string, flags: DebugFlags) => {
      const { debugFirmware } = await import('../debug/debug-firmware');
      process.exitCode = await debugFirmware(path, flags);
    });
  // Going backwards, there is no one last state to keep.
  for (const option of command.options.filter(({ long }) => long === '--flash' || long === '--battery'))
    option.description = `start from the file of "r3k run ${option.long}", and leave it as it is`;

  program
    .command('dap')
    .description('be the debugger of an editor: the Debug Adapter Protocol on stdin and stdout')
    .action(async () => {
      const { serveAdapter } = await import('../dap/adapter');
      await serveAdapter(process.stdin, process.stdout);
    });
}
