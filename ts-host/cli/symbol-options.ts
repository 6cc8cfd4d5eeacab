import type { Command } from 'commander';
import { addCheckOptions, type CheckFlags } from './check-options';
import { parseText } from './values';

export interface SymbolFlags {
  readonly symbols?: string[];
}

export interface AnalysisFlags extends CheckFlags, SymbolFlags {
  readonly trace?: string;
  readonly profile?: string;
  readonly coverage?: string;
  readonly sourceDir?: string[];
}

export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, parseText(text)];

export function addSymbolsOption(command: Command): Command {
  return command.option(
    '--symbols <file>',
    'a .cdb, .map, .noi or .brk file (default: those beside the image)',
    collect,
  );
}

export function addAnalysisOptions(command: Command): Command {
  return addSymbolsOption(addCheckOptions(command).optionsGroup('Looking inside:'))
    .option('--trace <file>', 'write each instruction with its clocks, registers and I/O', parseText)
    .option(
      '--profile <file>',
      'write the clocks per function for speedscope, and print the top ten',
      parseText,
    )
    .option('--coverage <file>', 'write the C lines that ran, as lcov', parseText)
    .option('--source-dir <folder>', 'where --coverage finds the C files', collect);
}
