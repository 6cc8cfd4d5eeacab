import { type Command, InvalidArgumentError } from 'commander';
import { isRamFill, type RamFill } from '../machine/ram-fill';
import { CHECK_NAMES, type CheckName } from '../tools/checks/names';

export interface CheckFlags {
  readonly check?: readonly CheckName[];
}

function parseChecks(text: string, earlier: readonly CheckName[] = []): CheckName[] {
  const named = text.split(',').flatMap((part) => {
    const name = part.trim().toLowerCase();
    const found = CHECK_NAMES.filter((each) => name === each || name === 'all');
    if (found.length > 0) return found;
    throw new InvalidArgumentError(`Expected any of ${CHECK_NAMES.join(', ')} with commas between, or all.`);
  });
  return [...new Set([...earlier, ...named])];
}

function parseRamFill(text: string): RamFill {
  const fill = /^(0x[\da-f]+|\d+)$/i.test(text) ? Number(text) : text.toLowerCase();
  if (isRamFill(fill)) return fill;
  throw new InvalidArgumentError('Expected zero, random, random:SEED, or a byte such as 0xA5.');
}

/** It is one of the MachineFlags. */
export function addRamFillOption(command: Command): Command {
  return command.option(
    '--ram-fill <fill>',
    'what RAM holds at power-on: zero, random or 0xNN (default: zero)',
    parseRamFill,
  );
}

export function addCheckOptions(command: Command): Command {
  return addRamFillOption(command.optionsGroup('What a board would hide:')).option(
    '--check <list>',
    `fail on any of ${CHECK_NAMES.join(',')}, with a backtrace`,
    parseChecks,
  );
}
