import type { Command } from 'commander';
import { BOOT_SOURCES, type BootSource } from '../chip/boot/cold-boot';
import { CHIP_REVISIONS, type ChipRevision } from '../chip/unit';
import { ENGINE_NAMES, type EngineName } from '../machine/run/engines';
import type { RamFill } from '../machine/ram-fill';
import { choiceOf, parseText } from './values';

export interface MachineFlags {
  readonly board?: string;
  readonly flash?: string;
  readonly battery?: string;
  readonly boot?: BootSource;
  readonly chip?: ChipRevision;
  readonly engine?: EngineName;
  readonly watchdog: boolean;
  readonly fastSerial?: boolean;
  readonly ramFill?: RamFill;
}

/** No preset's name has a dot or a slash. */
export const isBoardFile = (board: string | undefined): board is string => /[./\\]/.test(board ?? '');

export type BoardFlags = Omit<MachineFlags, 'flash' | 'battery' | 'boot' | 'ramFill'>;

/** The defaults are the library's. */
export function addBoardOptions(command: Command): Command {
  return command
    .optionsGroup('Machine:')
    .option('--board <name>', 'a preset from "r3k boards", a .json file, or auto (default: generic)')
    .option(
      '--chip <revision>',
      `${CHIP_REVISIONS.join(' or ')} (default: the board's)`,
      choiceOf(CHIP_REVISIONS),
    )
    .option('--engine <name>', `${ENGINE_NAMES.join(', ')} (default: jit)`, choiceOf(ENGINE_NAMES))
    .option('--fast-serial', 'serial bytes take no time and need no pin set-up')
    .option('--no-watchdog', 'the watchdog never resets the chip');
}

/** For every command that builds a machine in its own process. */
export function addMachineOptions(command: Command): Command {
  const sources = BOOT_SOURCES.toReversed();
  return addBoardOptions(command)
    .option('--flash <file>', 'keep the flash in this file from run to run', parseText)
    .option('--battery <file>', 'keep battery-backed RAM and the real-time clock in this file', parseText)
    .option('--boot <source>', `cold-boot from ${sources.join(', ')}`, choiceOf(sources));
}
