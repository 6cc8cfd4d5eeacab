// Version 1 of the scenario file. schemas/scenario.schema.json is made from this.
import { type BoardDescription, checkDescription } from '../../boards/description';
import { SERIAL_LETTERS } from '../../chip/peripherals/serial/config';
import { CHIP_REVISIONS, type ChipRevision } from '../../chip/unit';
import { refuse } from '../../common/arguments';
import { InputError } from '../../common/errors';
import { isRamFill, type RamFill } from '../../machine/ram-fill';
import { choice, type Field, flag, type JsonSchema, optional } from '../../parts/fields';
import { CHECK_NAMES } from '../checks/names';
import {
  duration,
  isMapping,
  oneOrMore,
  record,
  refuseUnknownKeys,
  sequence,
  spellings,
  within,
  words,
} from './fields';
import { STEP_TYPES } from './steps';

export const FORMAT_VERSION = 1;

export interface Step {
  /** One of STEP_TYPES. */
  readonly key: string;
  readonly name?: string;
  readonly value: unknown;
}

const STEP_KEYS = Object.keys(STEP_TYPES);
const stepName = optional(words('What a failure calls the step.'));

const step: Field<Step> = {
  check(given, name) {
    if (!isMapping(given)) refuse(name, 'a mapping such as "delay: 1s"', given);
    refuseUnknownKeys(given, name, [...STEP_KEYS, 'name']);
    const [key, second] = Object.keys(given).filter((each) => each !== 'name');
    if (key === undefined) throw new InputError(`${name} needs one of ${STEP_KEYS.join(', ')}`);
    if (second !== undefined)
      within(second, () => {
        throw new InputError(`${key} and ${second} are two steps, and each needs its own "-"`);
      });
    return {
      key,
      name: within('name', () => stepName.check(given.name, 'name')),
      value: within(key, () => STEP_TYPES[key].field.check(given[key], key)),
    };
  },
  schema: {
    type: 'object',
    properties: {
      name: stepName.schema,
      ...Object.fromEntries(STEP_KEYS.map((key) => [key, STEP_TYPES[key].field.schema])),
    },
    oneOf: STEP_KEYS.map((key) => ({ required: [key] })),
    additionalProperties: false,
  },
};

const boardName = words('A preset, the path of a board file, or auto.');
const board: Field<string | BoardDescription> = {
  check: (value, name) =>
    isMapping(value) ? checkDescription(value as unknown as BoardDescription) : boardName.check(value, name),
  schema: { anyOf: [boardName.schema, { description: 'What a board file would hold.', type: 'object' }] },
};

const ramFill: Field<RamFill> = {
  check: (value, name) =>
    isRamFill(value) ? value : refuse(name, 'zero, random, random:SEED or a byte such as 0xA5', value),
  schema: {
    description: 'What RAM holds at power-on.',
    anyOf: [
      { type: 'string', pattern: '^(zero|random(:\\d{1,9})?)$' },
      { type: 'integer', minimum: 0, maximum: 255 },
    ],
  },
};

/** YAML reads a bare 3000 as a number. */
const CHIPS = new Map<string | number, ChipRevision>([
  ...CHIP_REVISIONS.map((chip) => [chip, chip] as const),
  [3000, '3000'],
]);

export const SCENARIO = record('A test of firmware, for `r3k test`. Paths start from this file.', {
  name: optional(words('What reports call it, beside its path.')),
  version: optional(spellings('Of the format.', new Map([[FORMAT_VERSION, FORMAT_VERSION]]))),
  author: optional(words('For readers alone.')),
  firmware: optional(oneOrMore(words('An image, or the source files of one program. Default: --firmware.'))),
  include: optional(oneOrMore(words('A folder of headers.'))),
  define: optional(oneOrMore(words('A macro, as NAME or NAME=VALUE.'))),
  board: optional(board),
  chip: optional(spellings("Default: the board's.", CHIPS)),
  watchdog: optional(flag('False keeps the watchdog from resetting the chip.')),
  'fast-serial': optional(flag('Serial bytes take no time and need no pin set-up.')),
  'ram-fill': optional(ramFill),
  check: optional(oneOrMore(choice('What a board would hide, and fails the test.', [...CHECK_NAMES, 'all']))),
  serial: optional(choice('The port that steps use when they name none. Default A.', SERIAL_LETTERS)),
  'fail-on': optional(oneOrMore(words('Text that fails the test, on any port and at any time.'))),
  timeout: optional(duration('The limit of emulated time for all steps together. Default: --max-time.')),
  steps: sequence('Taken in order. The test passes when the last is done.', step, 'a step'),
});

export type Scenario = ReturnType<typeof SCENARIO.check>;

export const scenarioSchema = (): JsonSchema => ({
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'rabbit3000js scenario',
  ...SCENARIO.schema,
});
