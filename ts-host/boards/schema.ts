// The JSON Schema of a board file. schemas/board.schema.json is made from this.
import { PIN_NAMES } from '../chip/pin';
import { CHIP_REVISIONS } from '../chip/unit';
import { type JsonSchema, LINE_FORMS, record } from '../parts/fields';
import type { PartType } from '../parts/part';
import { PART_TYPES } from '../parts/part-types';
import { PART_NAME } from '../parts/wiring/check-parts';
import {
  CRYSTAL_HZ,
  DEFAULT_MAC_ADDRESS,
  FORMS,
  LARGEST_KB,
  SECTOR_BYTES,
  SMALLEST_FLASH,
  SMALLEST_RAM_KB,
} from './description';

const range = (minimum: number, maximum: number): JsonSchema => ({ type: 'integer', minimum, maximum });
const form = ({ source }: RegExp): JsonSchema => ({ type: 'string', pattern: source });
const id = (description: string): JsonSchema => ({ description, anyOf: [range(0, 0xffff), form(FORMS.id)] });

const powersOfTwo = (least: number, most: number): number[] =>
  least > most ? [] : [least, ...powersOfTwo(2 * least, most)];

/** An object whose `key` says which of these it is. Unlike `oneOf`, this lets an error name the field. */
function variants(key: string, byName: Record<string, JsonSchema>): JsonSchema {
  return {
    type: 'object',
    required: [key],
    properties: { [key]: { enum: Object.keys(byName) } },
    allOf: Object.entries(byName).map(([name, then]) => ({
      if: { required: [key], properties: { [key]: { const: name } } },
      then,
    })),
  };
}

function memory(leastKB: number, strobes: number, own: Record<string, JsonSchema>): JsonSchema {
  return {
    properties: {
      kind: {},
      sizeKB: { enum: powersOfTwo(leastKB, LARGEST_KB) },
      select: { description: 'For /CS0, /CS1 or /CS2.', ...range(0, 2) },
      strobes: { description: '0 for /OE0 and /WE0, 1 for /OE1 and /WE1.', ...range(0, 1), default: strobes },
      ...own,
    },
    required: ['sizeKB', 'select'],
    additionalProperties: false,
  };
}

function part({ description, options }: PartType): JsonSchema {
  const { schema } = record(description, { name: PART_NAME, ...options });
  return { ...schema, properties: { type: { description }, ...(schema.properties as object) } };
}

const BOARD: JsonSchema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'rabbit3000js board',
  description: 'What is around the chip, for `--board`.',
  type: 'object',
  properties: {
    $schema: { description: 'Where an editor finds this schema.', type: 'string' },
    name: { ...form(FORMS.name), default: 'custom' },
    chip: { enum: CHIP_REVISIONS, default: '3000a' },
    crystalHz: { description: 'Before doubling.', ...range(...CRYSTAL_HZ) },
    memories: {
      type: 'array',
      minItems: 1,
      items: variants('kind', {
        flash: memory(SMALLEST_FLASH.sizeKB, 0, {
          id: id('Maker × 256 + device. Default: the SST39VF part of that size.'),
          sectorBytes: { enum: powersOfTwo(...SECTOR_BYTES), default: 4096 },
        }),
        ram: memory(SMALLEST_RAM_KB, 1, {
          battery: { description: 'Whether the battery keeps it. Default: true on /CS1.', type: 'boolean' },
        }),
      }),
    },
    pins: {
      description: 'Resistors: true pulls up, and false down.',
      type: 'object',
      propertyNames: { enum: PIN_NAMES },
      additionalProperties: { type: 'boolean' },
    },
    boardId: id('Gives the first flash a System ID block with this board ID.'),
    macAddress: { description: 'For the ID block.', ...form(FORMS.macAddress), default: DEFAULT_MAC_ADDRESS },
    parts: {
      description: 'The other chips, and the LEDs, buttons and displays.',
      type: 'array',
      items: variants('type', Object.fromEntries(PART_TYPES.map((type) => [type.type, part(type)]))),
    },
  },
  required: ['crystalHz', 'memories'],
  additionalProperties: false,
};

/** The list of pins stands once, not at every line of every part. */
export function boardSchema(): JsonSchema {
  const text = JSON.stringify(BOARD, (_, value: unknown) =>
    value === LINE_FORMS ? [{ $ref: '#/definitions/line' }] : value,
  );
  return { ...(JSON.parse(text) as JsonSchema), definitions: { line: { anyOf: LINE_FORMS } } };
}
