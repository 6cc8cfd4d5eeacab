import type { Command } from 'commander';
import { addConnectionOptions } from '../connection-options';
import { addMachineOptions } from '../machine-options';
import { parseLogTopics } from '../run/features/log';
import { addAnalysisOptions, collect } from '../symbol-options';
import { parseCount, parseDuration, parseLogicalAddress, parseText } from '../values';
import type { RunFlags } from '../run/flags';

const EXIT_STATUSES = `
Exit status:
  0    the firmware ended, or the --until text or every --expect was seen
  1    an --expect never came, a --fail-on did, or a --check fired
  N    the firmware left through exit, or returned from main, with N
  2    bad usage or input
  124  --max-cycles or --max-time was reached
  125  an undefined opcode or another fault`;

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run firmware from reset, with serial port A on stdin and stdout')
    .argument(
      '[file]',
      'Intel HEX, S-records, a raw image or a .c file; optional with --boot or a saved --flash',
    );
  addMachineOptions(command)
    .option('--storage <folder>', 'keep serial flash, NAND flash and cards here, as raw images', parseText)
    .optionsGroup('When to stop:')
    .option('--max-cycles <n>', 'after this many CPU clocks', parseCount)
    .option('--max-time <time>', 'after this much emulated time, such as 2s or 500ms', parseDuration)
    .option('--until <text>', 'once the firmware has sent this text', parseText)
    .option('--expect <text>', 'once it has sent every such text; it fails if one never comes', collect)
    .option('--fail-on <text>', 'with a failure, if it sends this text', collect)
    .optionsGroup('The outside world:');
  addConnectionOptions(command)
    .option('--input-after <time>', 'hold serial input back for this much emulated time', parseDuration)
    .option('--net-socket <path>', "plug Ethernet into a back end for QEMU's stream sockets", parseText)
    .option('--printf', "show what a Dynamic C program's printf sends to its debugger")
    .option('--realtime', 'hold emulated time to wall time')
    .option('--simif <address>', "put ucsim's simulator interface at this address", parseLogicalAddress)
    .option('--simif-in <file>', 'the file that the simulator interface reads', parseText)
    .option('--simif-out <file>', 'the file that the simulator interface writes', parseText)
    .optionsGroup('Snapshots:')
    .option('--load-state <file>', 'start from this snapshot instead of from reset', parseText)
    .option('--save-state <file>', 'write a snapshot at the end', parseText)
    .optionsGroup('Reports:')
    .option('--log <topics>', 'print events to stderr as they happen: violations', parseLogTopics)
    .option('--vcd <file>', 'record the pins as a Value Change Dump', parseText)
    .option(
      '--vcd-pins <list>',
      'the pins to record, such as PC6,PF4 (default: all but CLK, STATUS)',
      parseText,
    )
    .option('--pcap <file>', 'record the Ethernet frames for Wireshark', parseText)
    .option('--stats', 'print the counts and the speed at the end')
    .option('--stats-json <file>', 'write the counts, speed and registers at the end', parseText)
    .addHelpText('after', EXIT_STATUSES);
  addAnalysisOptions(command).action(async (path: string | undefined, flags: RunFlags) => {
    const { runFirmware } = await import('../run/run-firmware');
    process.exitCode = await runFirmware(path, flags);
  });
}
