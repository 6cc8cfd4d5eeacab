import { hex } from '../common/hex';
import type { FirmwareImage } from './formats/firmware';
import { flatten } from './formats/image';
import { type BoardSpec, checkDescription } from '../boards/description';
import { type DynamicCBuild, inspectDynamicC } from './dynamic-c-image';
import type { EthernetDriver, StorageDriver } from './dynamic-c-drivers';
import { classifySdcc } from './sdcc-image';
import { findIdBlock } from '../boards/id-block';
import { savedKindOf } from '../boards/lasting-state';
import { type Preset, PRESETS } from '../boards/presets';

export interface ImageReport {
  readonly kind: string;
  /** In order, with neighbours joined. `end` is one past the last byte. */
  readonly ranges: readonly { start: number; end: number }[];
  /** What points to a board, in words. */
  readonly clues: readonly string[];
  /** The presets that agree with every clue, the likeliest first. */
  readonly boards: readonly string[];
  /** Why it cannot start from flash on any board. */
  readonly unfit?: string;
  readonly build?: DynamicCBuild;
}

interface Clue {
  readonly text: string;
  /** Absent if it rules no board out. */
  fits?(board: BoardSpec): boolean;
}

const PHYSICAL_SPACE = 0x100000;
const FLASH_SIZES = [0x20000, 0x40000, 0x80000];
const END_OF_BOOT = [0x80, 0x24, 0x80];
const PILOT_MARK = 0xcc;
/** The Dynamic C 8 pilot has this many zeros in front. */
const PILOT_ORIGIN = 0x6000;
const FIRST_RABBIT_4000_VERSION = 10;
const STORAGE_NAMES: Record<StorageDriver, RegExp> = {
  'serial flash': /^(serial.flash|at45)/i,
  'NAND flash': /^nand/i,
  'SD card': /^sd\b/i,
};

const hasAt = (flat: Uint8Array, at: number, bytes: readonly number[]): boolean =>
  bytes.every((byte, i) => flat[at + i] === byte);

const sizesKB = ({ memories }: BoardSpec, kind: string): number[] =>
  memories.flatMap((memory) => (memory.kind === kind ? memory.sizeKB : []));

const flashBytes = (board: BoardSpec): number => sizesKB(board, 'flash').reduce((a, b) => a + b, 0) * 1024;

function rangesOf({ chunks }: FirmwareImage): ImageReport['ranges'] {
  const ranges: { start: number; end: number }[] = [];
  for (const { address, bytes } of [...chunks].sort((a, b) => a.address - b.address)) {
    const [last, end] = [ranges.at(-1), address + bytes.length];
    if (last && address <= last.end) last.end = Math.max(last.end, end);
    else if (end > address) ranges.push({ start: address, end });
  }
  return ranges;
}

function ethernetClue(drivers: readonly EthernetDriver[]): Clue {
  const names = drivers.map(({ chip, writeBase }) => `${chip} at ${hex(writeBase, 4)}`);
  return {
    text: `has an Ethernet driver for the ${names.join(' or the ')}`,
    fits: ({ parts }) =>
      // The read base tells nothing more: it moves within the bank with the program's use of the auxiliary bus.
      drivers.some(({ chip, writeBase }) =>
        parts.some(({ type, address }) => type.startsWith(chip.toLowerCase()) && address === writeBase),
      ),
  };
}

/** How many of these it has, modelled or not. Storage may be an add-on, so its lack rules no board out. */
function storageCount({ description, notModelled }: Preset, storage: readonly StorageDriver[]): number {
  const names = [...notModelled, ...(description.parts ?? []).map(({ type }) => type)];
  return storage.filter((kind) => names.some((name) => STORAGE_NAMES[kind].test(name))).length;
}

function cluesOfBuild(build: DynamicCBuild): Clue[] {
  const { runsIn, crystalHz, hasLargeFlash, ramKB } = build;
  const clues: (Clue | false | undefined | 0)[] = [
    build.isForRabbit2000 && { text: 'is for a Rabbit 2000', fits: () => false },
    {
      text: `runs in ${runsIn}`,
      fits: (board) =>
        board.boardId !== undefined && sizesKB(board, 'ram').length > 1 === (runsIn === 'fast RAM'),
    },
    build.separateSpaces && { text: 'has separate instruction and data spaces' },
    build.needs3000A && { text: 'uses the 3000A', fits: ({ chip }) => chip === '3000a' },
    crystalHz && {
      text: `expects a crystal of ${crystalHz / 1e6} MHz`,
      fits: (board) => board.crystalHz === crystalHz,
    },
    hasLargeFlash !== undefined && {
      text: `expects flash chips of ${hasLargeFlash ? 512 : 256} KB`,
      fits: (board) => sizesKB(board, 'flash')[0] > 256 === hasLargeFlash,
    },
    ramKB && {
      text: `puts its data at the top of ${ramKB} KB of RAM`,
      fits: (board) => sizesKB(board, 'ram')[0] >= ramKB,
    },
    build.ethernet.length > 0 && ethernetClue(build.ethernet),
    ...build.storage.map((kind) => ({ text: `allows for ${kind}` })),
  ];
  return clues.filter((clue): clue is Clue => Boolean(clue));
}

/** A whole dump of a chip says which board it is from, and that outranks every other clue. */
function idBlockClue(flat: Uint8Array): Clue | undefined {
  const block = FLASH_SIZES.map((size) => findIdBlock(flat.subarray(0, size))).find(
    (each) => each?.crcIsRight,
  );
  if (!block) return undefined;
  const { address, version, boardId, crystalHz } = block;
  return {
    text: `has a version ${version} ID block at ${hex(address, 5)}: board ${hex(boardId, 4)}, ${crystalHz / 1e6} MHz`,
    fits: (board) => board.boardId === boardId,
  };
}

/** `unfit` is why it cannot be run from flash on any board. */
function classify(flat: Uint8Array, build?: DynamicCBuild): { kind: string; unfit?: string } {
  if (build) {
    const { biosVersion = '' } = build;
    const kind = `Dynamic C program${biosVersion && `, BIOS ${biosVersion}`}`;
    if (parseInt(biosVersion) >= FIRST_RABBIT_4000_VERSION)
      return { kind, unfit: 'is for a Rabbit 4000 or later' };
    return {
      kind,
      unfit: build.runsIn === 'RAM' ? 'was compiled to RAM, and cannot start from flash' : undefined,
    };
  }
  const saved = savedKindOf(flat);
  if (saved) return { kind: `saved ${saved}`, unfit: `is a file for --${saved}, not a flash image` };
  if (flat.length % 3 === 0 && hasAt(flat, flat.length - 3, END_OF_BOOT))
    return {
      kind: `cold loader of ${flat.length / 3} triplets`,
      unfit: 'is input for --boot, not a flash image',
    };
  const firstCode = flat.findIndex((byte) => byte !== 0);
  if (flat[firstCode] === PILOT_MARK && (firstCode === 0 || firstCode === PILOT_ORIGIN))
    return {
      kind: 'pilot BIOS, by its first byte',
      unfit: 'is input for the cold loader, not a flash image',
    };
  const sdcc = classifySdcc(flat);
  if (sdcc) return sdcc;
  return {
    kind:
      (flat[0] ?? 0xff) === 0xff
        ? 'data, with no code at the reset address'
        : 'program of an unknown toolchain',
  };
}

export function inspectImage(image: FirmwareImage): ImageReport {
  const ranges = rangesOf(image);
  const end = ranges.at(-1)?.end ?? 0;
  const flat = flatten(image, Math.min(end, PHYSICAL_SPACE));
  const build = inspectDynamicC(flat);
  const { kind, unfit } = classify(flat, build);
  if (unfit) return { kind, ranges, clues: [unfit], boards: [], unfit, build };

  const idBlock = idBlockClue(flat);
  const clues = [...(idBlock ? [idBlock] : []), ...(build ? cluesOfBuild(build) : [])];
  return {
    kind,
    ranges,
    clues: clues.map(({ text }) => text),
    // Checking every preset would be a fifth of a short run's time, and most runs never ask.
    get boards() {
      const fitting = fittingBoards(idBlock ? [idBlock] : clues, end, build);
      return fitting.slice(0, clues.length > 0 ? undefined : 1).map(({ name }) => name);
    },
    build,
  };
}

function fittingBoards(clues: readonly Clue[], imageEnd: number, build?: DynamicCBuild): BoardSpec[] {
  const storage = build?.storage ?? [];
  // Modules that share an Ethernet wiring differ in RAM, and an image for the smaller runs on the larger.
  const room = ({ description }: Preset): number =>
    build?.ethernet.length ? description.memories.find(({ kind }) => kind === 'ram')!.sizeKB : 0;
  return PRESETS.toSorted((a, b) => storageCount(b, storage) - storageCount(a, storage) || room(b) - room(a))
    .map(({ description }) => checkDescription(description))
    .filter((board) => imageEnd <= flashBytes(board) && clues.every(({ fits }) => fits?.(board) ?? true));
}
