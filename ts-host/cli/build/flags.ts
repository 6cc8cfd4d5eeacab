import type { Command } from 'commander';
import type { BuildOptions } from '../../node/build/build';
import { collect } from '../symbol-options';

export type CompilerFlags = Pick<BuildOptions, 'include' | 'define' | 'sdccOption'>;

export interface BuildFlags extends CompilerFlags, Pick<BuildOptions, 'chip' | 'baud' | 'waitStates'> {
  readonly output?: string;
  readonly board?: string;
}

export function addCompilerOptions(command: Command): Command {
  return command
    .optionsGroup('Compiling C:')
    .option('-I, --include <folder>', 'look for headers here too', collect)
    .option('-D, --define <name[=value]>', 'define a macro', collect)
    .option('--sdcc-option <option>', 'give this to SDCC, as in --sdcc-option=--opt-code-speed', collect);
}
