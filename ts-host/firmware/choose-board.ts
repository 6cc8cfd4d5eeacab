// Matches a board to what an image says of itself.
import type { BoardDescription, BoardSpec } from '../boards/description';
import { InputError } from '../common/errors';
import { HZ_PER_DIVIDER } from './dynamic-c-image';
import { controllersFor } from './ethernet-wiring';
import type { ImageReport } from './inspect-image';

const LARGEST_CHIP_KB = 512;
const SMALL_FLASH_KB = 256;
/** The BIOS wants an ID block, and the image does not tell which ID. No preset has this one. */
const UNKNOWN_BOARD_ID = 0;

const megahertz = (hz: number): string => `${hz / 1e6} MHz`;

/** Only a Dynamic C image that can start from flash tells enough. */
export function boardFromClues({ build, unfit, ranges }: ImageReport): BoardDescription | undefined {
  if (unfit || !build?.crystalHz) return undefined;
  const hasFastRam = build.runsIn === 'fast RAM';
  const flashKB = build.hasLargeFlash === false ? SMALL_FLASH_KB : LARGEST_CHIP_KB;
  const hasSecondFlash = !hasFastRam && (ranges.at(-1)?.end ?? 0) > flashKB * 1024;
  return {
    name: 'auto',
    chip: build.needs3000A ? '3000a' : '3000',
    crystalHz: build.crystalHz,
    boardId: UNKNOWN_BOARD_ID,
    memories: [
      { kind: 'flash', sizeKB: flashKB, select: 0 },
      ...(hasSecondFlash ? [{ kind: 'flash' as const, sizeKB: flashKB, select: 2 }] : []),
      // The image gives only the least RAM that it needs.
      { kind: 'ram', sizeKB: LARGEST_CHIP_KB, select: 1 },
      ...(hasFastRam ? [{ kind: 'ram' as const, sizeKB: LARGEST_CHIP_KB, select: 2 }] : []),
    ],
    parts: controllersFor(build.ethernet),
  };
}

export function summaryOf({ crystalHz, memories, parts = [] }: BoardDescription): string {
  return [
    `${megahertz(crystalHz)} crystal`,
    ...memories.map(({ kind, sizeKB }) => `${sizeKB} KB of ${kind === 'ram' ? 'RAM' : kind}`),
    ...parts.map(({ type }) => type.toUpperCase()),
  ].join(', ');
}

/** `account` tells what was taken, and begins with a verb. */
export function chooseBoard(report: ImageReport): { board: string | BoardDescription; account: string } {
  const { unfit, clues, boards } = report;
  if (unfit) throw new InputError(`No board fits: the image ${unfit}`);
  const [board, ...others] = boards;
  if (board) {
    const note = clues.length === 0 ? ', since the image has no clue to its board' : '';
    const more = others.length > 0 ? ` ("r3k info" lists ${others.length} more that could run it)` : '';
    return { board, account: `took ${board}${note}${more}` };
  }
  const made = boardFromClues(report);
  if (!made)
    throw new InputError('No preset fits the image, and it tells too little to make a board: see "r3k info"');
  return { board: made, account: `found no preset, and made a board from the image: ${summaryOf(made)}` };
}

/** What a Dynamic C image expects and the board lacks, a message for each. */
export function contradictions({ build, unfit }: ImageReport, board: BoardSpec): string[] {
  if (!build) return [];
  if (unfit) return [`the image ${unfit}`];
  const { isForRabbit2000, runsIn, crystalHz, ethernet } = build;
  const lacksFastRam =
    runsIn === 'fast RAM' && !board.memories.some(({ kind, select }) => kind === 'ram' && select === 2);
  // The image knows its crystal only to the nearest divider.
  const hasOtherCrystal = crystalHz !== undefined && Math.abs(crystalHz - board.crystalHz) >= HZ_PER_DIVIDER;
  const lacksController =
    ethernet.length > 0 &&
    !ethernet.some(({ chip }) => board.parts.some(({ type }) => type.startsWith(chip.toLowerCase())));
  return [
    isForRabbit2000 &&
      'this is a Rabbit 2000 image; it runs here on a Rabbit 3000, which has its instructions',
    lacksFastRam &&
      `the image runs in fast RAM on /CS2, which the board ${board.name} lacks; try --board auto`,
    hasOtherCrystal &&
      `the image expects a crystal of ${megahertz(crystalHz)}, but the board ${board.name} has ${megahertz(board.crystalHz)}; try --board auto`,
    lacksController &&
      `the image has an Ethernet driver for the ${ethernet[0].chip}, which the board ${board.name} lacks; try --board auto`,
  ].filter((line) => line !== false);
}
