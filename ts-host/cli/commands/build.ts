import type { Command } from 'commander';
import { CHIP_REVISIONS } from '../../chip/unit';
import type { BuildFlags } from '../build/build-firmware';
import { addFlags } from '../flags';
import { choiceOf, parseCount, parseText } from '../../common/values';

const HELP = `
It needs SDCC 4.2 or later: on the PATH, or where the variable SDCC says.
It writes the image, and beside it the .cdb, .map and .noi files that the debuggers read.`;

export function addBuildCommand(program: Command): void {
  const command = program
    .command('build')
    .description('compile C for a board with SDCC, with start-up code, stdio on serial port A, and exit')
    .argument('<file...>', 'C (.c) and assembly (.s, .asm) files, which make one program')
    .option(
      '-o, --output <file>',
      'the .ihx, .hex or .bin to write (default: named after the first file)',
      parseText,
    )
    .optionsGroup('The board:')
    .option(
      '--board <name>',
      'a preset from "r3k boards", or a .json file (default, and auto: generic)',
      parseText,
    )
    .option(
      '--chip <revision>',
      `${CHIP_REVISIONS.join(' or ')} (default: the board's)`,
      choiceOf(CHIP_REVISIONS),
    )
    .option('--baud <rate>', 'of stdin and stdout (default: 115200)', parseCount)
    .option(
      '--wait-states <n>',
      'of flash and RAM: 0, 1, 2 or 4 (default: what the module needs)',
      parseCount,
    );
  const { options } = addFlags(command, ['include', 'define', 'sdccOption']);
  command.addHelpText('after', HELP).action(async (sources: string[], flags: BuildFlags) => {
    const { buildFirmware } = await import('../build/build-firmware');
    await buildFirmware(sources, { ...flags, ...options } as BuildFlags);
  });
}
