import type { PinName } from '../chip/pin';
import { CHIP_REVISIONS, type ChipRevision } from '../chip/unit';
import { InputError } from '../common/errors';
import {
  choice,
  type Field,
  flag,
  hexInteger,
  integer,
  type JsonSchema,
  optional,
  refined,
  text,
} from '../common/fields';
import { list, record, table, variants } from '../common/nested-fields';
import { readText } from '../common/text-file';
import { chipPin, LINE_FORMS } from '../parts/fields';
import type { PartDescription } from '../parts/part';
import { PARTS } from '../parts/wiring/check-parts';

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

/** The SST39VF512. Each doubling of the size adds one. */
const SMALLEST_FLASH = { sizeKB: 64, id: 0xbfd4 };
const MAX_FILE_BYTES = 8 << 20;

function powerOfTwo(description: string, least: number, most: number): Field<number> {
  const powers = Array.from({ length: Math.log2(most / least) + 1 }, (_, index) => least << index);
  return choice(description, powers, `a power of two from ${least} to ${most}`);
}

const select = integer('For /CS0, /CS1 or /CS2.', 0, 2);
const strobes = integer('0 for /OE0 and /WE0, 1 for /OE1 and /WE1.', 0, 1);

const FLASH = refined(
  record('A flash chip.', {
    kind: choice('Parallel flash.', ['flash']),
    sizeKB: powerOfTwo('Its size.', SMALLEST_FLASH.sizeKB, 1024),
    select,
    strobes: optional(strobes, 0),
    id: optional(hexInteger('Maker × 256 + device. Default: the SST39VF part of that size.', 0xffff)),
    sectorBytes: optional(powerOfTwo('What one erase clears.', 128, 32768), 4096),
  }),
  (flash) => ({
    ...flash,
    id: flash.id ?? SMALLEST_FLASH.id + Math.log2(flash.sizeKB / SMALLEST_FLASH.sizeKB),
  }),
);

const RAM = refined(
  record('A RAM chip.', {
    kind: choice('Static RAM.', ['ram']),
    sizeKB: powerOfTwo('Its size.', 4, 1024),
    select,
    strobes: optional(strobes, 1),
    battery: optional(flag('Whether the battery keeps it. Default: true on /CS1.')),
  }),
  (ram) => ({ ...ram, battery: ram.battery ?? ram.select === 1 }),
);

const MEMORIES = refined(
  list('The memory chips.', variants<MemorySpec>('kind', { flash: FLASH, ram: RAM })),
  (specs, name) => {
    specs.forEach(({ select, strobes }, i) => {
      const first = specs.findIndex((other) => other.select === select && other.strobes === strobes);
      if (first < i)
        throw new InputError(`${name}[${first}] and [${i}] are both on /CS${select} with /OE${strobes}`);
    });
    return specs;
  },
);

const MAC_ADDRESS = '00:90:C2:00:00:01';

const BOARD = record('What is around the chip, for `--board`.', {
  $schema: optional({
    check: () => undefined,
    schema: { description: 'Where an editor finds this schema.', type: 'string' },
  }),
  name: optional(
    text('What messages call it.', '[ -~]{1,29}', '1 to 29 printable ASCII characters'),
    'custom',
  ),
  chip: optional(choice('The revision of the silicon.', CHIP_REVISIONS), '3000a'),
  crystalHz: integer('Before doubling.', 1_000_000, 60_000_000),
  memories: MEMORIES,
  pins: optional(table('Resistors.', flag('True pulls up, and false down.'), chipPin), {}),
  macAddress: optional(
    text('For the ID block.', '[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}', `six bytes such as ${MAC_ADDRESS}`),
    MAC_ADDRESS,
  ),
  parts: optional(PARTS, []),
  boardId: optional(hexInteger('Gives the first flash a System ID block with this board ID.', 0xffff)),
});

/** Each error names the field that is wrong. */
export function checkDescription(board: unknown): BoardSpec {
  const spec = BOARD.check(board, 'board');
  if (spec.boardId !== undefined && !spec.memories.some(({ kind }) => kind === 'flash'))
    throw new InputError('board.boardId needs a flash chip to hold the ID block');
  return spec;
}

/** Reads a board's .json file. Each error names the file. */
export function parseDescription(contents: Uint8Array, fileName: string): BoardSpec {
  const json = readText(contents, fileName, MAX_FILE_BYTES);
  try {
    return checkDescription(JSON.parse(json));
  } catch (error) {
    const { message } = error as Error;
    const position = error instanceof SyntaxError && /position (\d+)/.exec(message)?.[1];
    const line = position ? `, line ${json.slice(0, Number(position)).split('\n').length}` : '';
    throw new InputError(`${fileName}${line}: ${message}`);
  }
}

/** For schemas/board.schema.json. The list of pins stands once, not at every line of every part. */
export function boardSchema(): JsonSchema {
  const json = JSON.stringify(BOARD.schema, (_, value: unknown) =>
    value === LINE_FORMS ? [{ $ref: '#/definitions/line' }] : value,
  );
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'rabbit3000js board',
    ...(JSON.parse(json) as JsonSchema),
    definitions: { line: { anyOf: LINE_FORMS } },
  };
}
