import { type BoardDescription, parseDescription } from '../boards/description';
import { LastingStateError } from '../boards/lasting-state';
import { InputError } from '../common/errors';
import { parseFirmware } from '../firmware/formats/firmware';
import type { Machine } from '../machine/machine';
import { createMachine } from '../node/create-machine';
import { readUserFile } from '../node/read-file';
import { isBoardFile, type MachineFlags } from './machine-options';

export async function readBoard(path: string): Promise<BoardDescription> {
  return parseDescription(new TextDecoder().decode(await readUserFile(path)), path);
}

async function readLasting(path: string | undefined, option: string): Promise<Uint8Array | undefined> {
  if (path === undefined) return undefined;
  const { LastingFile } = await import('../node/lasting-file');
  return new LastingFile(path, option).read();
}

/** With `stayOn`, a jump-to-self does not end the run. A board that boots or has saved flash needs no `path`. */
export async function openMachine(
  path: string | undefined,
  flags: MachineFlags,
  stayOn: boolean,
): Promise<Machine> {
  const { chip, engine, watchdog, fastSerial, ramFill, boot } = flags;
  const firmware = path === undefined ? undefined : parseFirmware(await readUserFile(path), path);
  const board = isBoardFile(flags.board) ? await readBoard(flags.board) : flags.board;
  const flash = await readLasting(flags.flash, '--flash');
  const battery = await readLasting(flags.battery, '--battery');
  const isStrappedToBoot = typeof board === 'object' && (board.pins?.SMODE0 || board.pins?.SMODE1);
  if (!firmware && !flash && !boot && !isStrappedToBoot)
    throw new InputError(
      flags.flash === undefined
        ? "missing required argument 'file': only --boot or a saved --flash can do without it"
        : `--flash: ${flags.flash} does not exist, and a new board needs a firmware file or --boot`,
    );
  try {
    return await createMachine({
      firmware,
      board,
      chip,
      engine,
      watchdog,
      fastSerial,
      ramFill,
      stayOn,
      boot,
      flash,
      battery,
    });
  } catch (error) {
    if (!(error instanceof LastingStateError)) throw error;
    throw new InputError(`--${error.kind}: ${flags[error.kind]} ${error.problem}`);
  }
}
