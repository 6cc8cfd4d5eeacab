import type { Command } from 'commander';
import { CHIP_REVISIONS } from '../../chip/unit';
import { addFlags } from '../flags';
import { choiceOf, parseText } from '../../common/values';
import type { DisasmFlags } from '../print-listing';

export function addDisasmCommand(program: Command): void {
  const command = program
    .command('disasm')
    .description('print firmware as source that sdasrab assembles back to the same bytes')
    .argument('<file>', 'Intel HEX, S-records or a raw image')
    .option('--from <address>', 'start here: 0x200, f8:e000, phys:0x8000, main or main.c:12', parseText)
    .option('--to <address>', 'stop in front of this address', parseText)
    .option('--function <name>', 'only this function', parseText)
    .option('--chip <revision>', '3000 or 3000a (default: 3000a)', choiceOf(CHIP_REVISIONS));
  const { options } = addFlags(command, ['symbols']);
  command.action(async (path: string, flags: DisasmFlags) => {
    const { printListing } = await import('../print-listing');
    await printListing(path, { ...flags, symbols: options.symbols });
  });
}
