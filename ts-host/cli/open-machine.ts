import { resolveBoard } from '../boards/board';
import { type BoardDescription, parseDescription } from '../boards/description';
import { LastingStateError } from '../boards/lasting-state';
import { InputError } from '../common/errors';
import { chooseBoard, contradictions } from '../firmware/choose-board';
import { inspectImage } from '../firmware/inspect-image';
import { type FirmwareImage, parseFirmware } from '../firmware/formats/firmware';
import type { Machine } from '../machine/machine';
import { createMachine } from '../machine/create-machine';
import { readUserFile } from '../node/read-file';
import { isBoardFile, type MachineFlags } from './machine-options';
import { tell } from './messages';

export async function readBoard(path: string): Promise<BoardDescription> {
  return parseDescription(new TextDecoder().decode(await readUserFile(path)), path);
}

/** What `--board` stands for. Says which board `auto` took, and where the image disagrees with the board. */
export async function boardFor(
  flag: string | undefined,
  firmware: FirmwareImage | undefined,
): Promise<string | BoardDescription | undefined> {
  let board: string | BoardDescription | undefined = isBoardFile(flag) ? await readBoard(flag) : flag;
  if (!firmware) {
    if (flag === 'auto') throw new InputError('--board auto needs a firmware file to read its clues from');
    return board;
  }
  const report = inspectImage(firmware);
  if (flag === 'auto') {
    const choice = chooseBoard(report);
    tell(`--board auto ${choice.account}`);
    board = choice.board;
  }
  for (const line of contradictions(report, resolveBoard(board).spec)) tell(line);
  return board;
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
  const board = await boardFor(flags.board, firmware);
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
