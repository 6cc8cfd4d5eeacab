import { refuse, requireBoolean, requireInteger, requireOneOf, requireOptions } from '../common/arguments';
import { PIN_NAMES, type PinName } from '../chip/pin';
import { CHIP_REVISIONS, type ChipRevision } from '../chip/unit';
import { InputError } from '../common/errors';
import type { PartDescription } from '../parts/part';
import { checkParts } from '../parts/wiring/check-parts';

interface MemoryWiringDescription {
  /** A power of two, up to 1024. */
  readonly sizeKB: number;
  /** 0, 1 or 2, for /CS0, /CS1 or /CS2. */
  readonly select: number;
  /** 0 for /OE0 and /WE0, or 1 for /OE1 and /WE1. Default: 0 for flash, 1 for RAM. */
  readonly strobes?: number;
}

export interface FlashDescription extends MemoryWiringDescription {
  readonly kind: 'flash';
  /** Maker × 256 + device, as a number or as text such as "0xBFD7". Default: the SST39VF part of that size. */
  readonly id?: number | string;
  /** Default 4096. */
  readonly sectorBytes?: number;
}

export interface RamDescription extends MemoryWiringDescription {
  readonly kind: 'ram';
  /** Whether the battery keeps it. Default: true on /CS1. */
  readonly battery?: boolean;
}

/** A custom board. It is plain JSON. */
export interface BoardDescription {
  /** Where an editor finds board.schema.json. It has no effect. */
  readonly $schema?: string;
  /** Default `custom`. */
  readonly name?: string;
  /** Default `3000a`. */
  readonly chip?: ChipRevision;
  /** Before doubling. */
  readonly crystalHz: number;
  readonly memories: readonly (FlashDescription | RamDescription)[];
  /** Pull-up (true) and pull-down (false) resistors. */
  readonly pins?: Readonly<Partial<Record<PinName, boolean>>>;
  /** Gives the first flash a System ID block with this board ID. A number, or text such as "0x1F00". */
  readonly boardId?: number | string;
  /** For the ID block, such as "00:90:C2:00:00:01". */
  readonly macAddress?: string;
  /** The other chips, and the LEDs, buttons and displays. docs/parts.md lists the types. */
  readonly parts?: readonly PartDescription[];
}

export type FlashSpec = Required<FlashDescription> & { readonly id: number };
export type MemorySpec = FlashSpec | Required<RamDescription>;

/** A description that has been checked, with its defaults filled in. It is a valid description too. */
export interface BoardSpec extends Required<Omit<BoardDescription, 'boardId' | '$schema'>> {
  readonly memories: readonly MemorySpec[];
  readonly boardId?: number;
}

const BOARD_KEYS = [
  'name',
  'chip',
  'crystalHz',
  'memories',
  'pins',
  'boardId',
  'macAddress',
  'parts',
  '$schema',
];
const WIRING_KEYS = ['kind', 'sizeKB', 'select', 'strobes'];
const KEYS_BY_KIND = { flash: [...WIRING_KEYS, 'id', 'sectorBytes'], ram: [...WIRING_KEYS, 'battery'] };

/** The SST39VF512. Each doubling of the size adds one. */
export const SMALLEST_FLASH = { sizeKB: 64, id: 0xbfd4 };
export const SMALLEST_RAM_KB = 4;
export const LARGEST_KB = 1024;
export const SECTOR_BYTES = [128, 32768] as const;
export const CRYSTAL_HZ = [1_000_000, 60_000_000] as const;
export const DEFAULT_MAC_ADDRESS = '00:90:C2:00:00:01';
export const FORMS = {
  name: /^[ -~]{1,29}$/,
  id: /^0[xX][0-9A-Fa-f]{1,4}$/,
  macAddress: /^[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}$/,
};

function requirePowerOfTwo(value: unknown, name: string, min: number, max: number): number {
  const valid =
    typeof value === 'number' && value >= min && value <= max && Number.isInteger(Math.log2(value));
  return valid ? value : refuse(name, `a power of two from ${min} to ${max}`, value);
}

/** JSON has no hexadecimal numbers, and IDs are known by theirs. */
function requireId(value: unknown, name: string): number {
  const isHex = typeof value === 'string' && FORMS.id.test(value);
  return isHex ? Number(value) : requireInteger(value, name, 0, 0xffff);
}

function requireText(value: unknown, name: string, pattern: RegExp, expected: string): string {
  return typeof value === 'string' && pattern.test(value) ? value : refuse(name, expected, value);
}

function checkMemory(memory: FlashDescription | RamDescription, name: string): MemorySpec {
  if (typeof memory !== 'object' || memory === null) refuse(name, 'an object', memory);
  const isFlash = requireOneOf(memory.kind, `${name}.kind`, ['flash', 'ram']) === 'flash';
  requireOptions(memory, name, KEYS_BY_KIND[memory.kind]);
  const smallest = isFlash ? SMALLEST_FLASH.sizeKB : SMALLEST_RAM_KB;
  const sizeKB = requirePowerOfTwo(memory.sizeKB, `${name}.sizeKB`, smallest, LARGEST_KB);
  const select = requireInteger(memory.select, `${name}.select`, 0, 2);
  const strobes = requireInteger(memory.strobes ?? (isFlash ? 0 : 1), `${name}.strobes`, 0, 1);
  const wiring = { sizeKB, select, strobes };
  if (memory.kind === 'ram')
    return {
      kind: 'ram',
      ...wiring,
      battery: requireBoolean(memory.battery ?? select === 1, `${name}.battery`),
    };
  return {
    kind: 'flash',
    ...wiring,
    id: requireId(memory.id ?? SMALLEST_FLASH.id + Math.log2(sizeKB / smallest), `${name}.id`),
    sectorBytes: requirePowerOfTwo(memory.sectorBytes ?? 4096, `${name}.sectorBytes`, ...SECTOR_BYTES),
  };
}

function checkMemories(memories: BoardDescription['memories']): MemorySpec[] {
  if (!Array.isArray(memories)) refuse('board.memories', 'an array', memories);
  if (memories.length === 0) throw new InputError('board.memories must list at least one chip');
  const specs = Array.from(memories, (memory, i) => checkMemory(memory, `board.memories[${i}]`));
  specs.forEach(({ select, strobes }, i) => {
    const first = specs.findIndex((other) => other.select === select && other.strobes === strobes);
    if (first < i)
      throw new InputError(`board.memories[${first}] and [${i}] are both on /CS${select} with /OE${strobes}`);
  });
  return specs;
}

function checkPins(pins: BoardSpec['pins']): BoardSpec['pins'] {
  if (typeof pins !== 'object' || Array.isArray(pins)) refuse('board.pins', 'an object', pins);
  for (const [name, level] of Object.entries(pins)) {
    if (!PIN_NAMES.includes(name as PinName))
      refuse('each key of board.pins', 'a pin such as PB1 or SMODE0', name);
    requireBoolean(level, `board.pins.${name}`);
  }
  return { ...pins };
}

/** Each error names the field that is wrong. */
export function checkDescription(board: BoardDescription): BoardSpec {
  requireOptions(board, 'board', BOARD_KEYS);
  const { name = 'custom', macAddress = DEFAULT_MAC_ADDRESS, boardId } = board;
  const spec = {
    name: requireText(name, 'board.name', FORMS.name, '1 to 29 printable ASCII characters'),
    chip: requireOneOf(board.chip ?? '3000a', 'board.chip', CHIP_REVISIONS),
    crystalHz: requireInteger(board.crystalHz, 'board.crystalHz', ...CRYSTAL_HZ),
    memories: checkMemories(board.memories),
    pins: checkPins(board.pins ?? {}),
    macAddress: requireText(
      macAddress,
      'board.macAddress',
      FORMS.macAddress,
      `six bytes such as ${DEFAULT_MAC_ADDRESS}`,
    ),
    parts: checkParts(board.parts ?? []),
  };
  if (boardId === undefined) return spec;
  if (!spec.memories.some(({ kind }) => kind === 'flash'))
    throw new InputError('board.boardId needs a flash chip to hold the ID block');
  return { ...spec, boardId: requireId(boardId, 'board.boardId') };
}

/** Reads the text of a board's .json file. Each error names the file. */
export function parseDescription(text: string, fileName: string): BoardSpec {
  try {
    return checkDescription(JSON.parse(text) as BoardDescription);
  } catch (error) {
    throw new InputError(`${fileName}: ${(error as Error).message}`);
  }
}
