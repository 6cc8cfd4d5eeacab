// Makes the machine that the options describe.
import { resolveBoard } from '../../boards/board';
import { type BoardDescription, parseDescription } from '../../boards/description';
import { LastingStateError } from '../../boards/lasting-state';
import { InputError } from '../../common/errors';
import { chooseBoard, contradictions } from '../../firmware/choose-board';
import type { FirmwareImage } from '../../firmware/formats/firmware';
import { type ImageReport, inspectImage } from '../../firmware/inspect-image';
import { createMachine } from '../../machine/create-machine';
import type { Machine } from '../../machine/machine';
import { isBoardFile, type OptionName } from './options';
import type { Remark } from './remark';
import type { Files, Setup } from './setup';

type Board = string | BoardDescription | undefined;

/** A suite mostly has one image. */
const reports = new WeakMap<FirmwareImage, ImageReport>();

export function reportOn(firmware: FirmwareImage): ImageReport {
  if (!reports.has(firmware)) reports.set(firmware, inspectImage(firmware));
  return reports.get(firmware)!;
}

/** Does what an option asks for. If a scenario's key set it, an error gets that key's line. */
export const atOption = <T>(
  { scenario }: Pick<Setup, 'scenario'>,
  name: OptionName,
  work: () => Promise<T>,
): Promise<T> =>
  work().catch((error: unknown) => Promise.reject(scenario ? scenario.locateOption(error, name) : error));

/** Reads a board file, and checks a preset's name. `auto` stays. */
export async function readBoard(board: Board, files: Pick<Files, 'read'>): Promise<Board> {
  if (isBoardFile(board)) return parseDescription(await files.read(board, 'board'), board);
  return typeof board === 'string' && board !== 'auto' ? resolveBoard(board).name : board;
}

/** Says which board `auto` took, and where the image disagrees with the board. */
export async function boardFor(
  { options, firmware, files }: Setup,
  tell: (remark: Remark) => void,
): Promise<Board> {
  let board = await readBoard(options.board, files);
  if (board === 'auto') {
    if (!firmware) throw new InputError('--board auto needs a firmware file to read its clues from');
    const choice = chooseBoard(reportOn(firmware));
    tell({ message: `--board auto ${choice.account}` });
    board = choice.board;
  }
  if (firmware && reportOn(firmware).build)
    for (const message of contradictions(reportOn(firmware), resolveBoard(board).spec)) tell({ message });
  return board;
}

export async function openMachine(setup: Setup, tell: (remark: Remark) => void): Promise<Machine> {
  const { options, firmware, files, given } = setup;
  const { chip, engine, watchdog, fastSerial, ramFill, boot } = options;
  const read = async (name: 'flash' | 'battery'): Promise<Uint8Array | undefined> => {
    const path = options[name];
    return path === undefined ? given?.[name] : atOption(setup, name, () => files.read(path, name));
  };
  const board = await atOption(setup, 'board', () => boardFor(setup, tell));
  const [flash, battery] = [await read('flash'), await read('battery')];
  const isStrappedToBoot = typeof board === 'object' && (board.pins?.SMODE0 || board.pins?.SMODE1);
  if (!firmware && !flash && !boot && !isStrappedToBoot && options.loadState === undefined)
    throw new InputError(
      setup.scenario
        ? `${setup.scenario.name} names no firmware: give it the key "firmware", or use --firmware`
        : "missing required argument 'file': only --boot, --load-state or a saved --flash can do without it",
    );
  const hardware = { board, chip, engine, watchdog, fastSerial, ramFill, boot, stayOn: given?.stayOn };
  return createMachine({ ...hardware, firmware, flash, battery }).catch((error: unknown) => {
    const isOfFile = error instanceof LastingStateError && options[error.kind] !== undefined;
    const named = isOfFile
      ? new InputError(`--${error.kind}: ${options[error.kind]} ${error.problem}`)
      : error;
    return atOption(setup, isOfFile ? error.kind : 'firmware', () => Promise.reject(named));
  });
}

export function restoreSnapshot(machine: Machine, bytes: Uint8Array, name: string): void {
  try {
    machine.restore(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot load ${name}: ${error.message}`) : error;
  }
}
