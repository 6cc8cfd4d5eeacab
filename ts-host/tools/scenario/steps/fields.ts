// The kinds of value that several steps take.
import { InputError } from '../../../common/errors';
import {
  duration,
  type Field,
  integer,
  optional,
  refined,
  type ValuesOf,
  words,
} from '../../../common/fields';
import { isMapping, list, refuseKey } from '../../../common/nested-fields';
import { wantPattern } from '../../harness/output/pattern-search';
import { type Data, isIn, wantData, type Wanted } from '../../harness/output/search';
import type { Wait } from '../../harness/trial';

export const TIMES = {
  timeout: optional(
    duration("The most emulated time that it may take. Default: what is left of the scenario's."),
  ),
  'at-least': optional(duration('It fails if what it waits for comes sooner than this.')),
};

export function timesOf({
  timeout,
  'at-least': atLeast,
}: ValuesOf<typeof TIMES>): Pick<Wait, 'timeout' | 'atLeast'> {
  if (atLeast! > timeout!) refuseKey('at-least', 'at-least is longer than timeout');
  return { timeout, atLeast };
}

const byteList = list('Bytes.', integer('A byte.', 0, 255));
const bytes: Field<readonly number[]> = {
  ...byteList,
  check: (value, name) => byteList.check(value instanceof Uint8Array ? [...value] : value, name),
};
const text = words('Text, which stands for its UTF-8.');

export const data: Field<Data> = {
  check: (value, name) =>
    (Array.isArray(value) || value instanceof Uint8Array ? bytes : text).check(value, name),
  schema: { anyOf: [text.schema, bytes.schema] },
};

/** `anyOf` is what it must not match all of, or it would be a check that cannot fail. */
export function pattern(description: string, anyOf: readonly string[]): Field<Wanted> {
  const source = words(description);
  const compile = (value: unknown, name: string): Wanted => {
    if (value instanceof RegExp) return wantPattern(value);
    const given = source.check(value, name);
    try {
      return wantPattern(new RegExp(given, 'm'));
    } catch (error) {
      throw new InputError(`${name}: ${(error as Error).message.replace(/\/.{100,}\/m: /s, '')}`);
    }
  };
  return refined({ check: compile, schema: source.schema }, (wanted, name) => {
    if (anyOf.every((sample) => isIn(wanted, new TextEncoder().encode(sample))))
      throw new InputError(`${name} matches when nothing has come, so the step could never fail`);
    return wanted;
  });
}

/** What a wait for output is for. */
export const AWAITED = {
  text: optional(data),
  bytes: optional(bytes),
  pattern: optional(pattern('A JavaScript regular expression.', [''])),
};
export const AWAITED_KEYS = ['text', 'bytes', 'pattern'] as const;

export const wantedBy = (step: ValuesOf<typeof AWAITED>): Wanted =>
  step.pattern ?? wantData((step.text ?? step.bytes)!);

/** Takes Wokwi's key `name` for `key`. */
export function named<T>(key: string, field: Field<T>): Field<T> {
  const { properties, required } = field.schema as {
    properties: Record<string, unknown>;
    required: string[];
  };
  return {
    check(value, step) {
      if (!isMapping(value) || !('name' in value)) return field.check(value, step);
      if (key in value) refuseKey('name', `name and ${key} mean the same here: give one`);
      const { name, ...rest } = value;
      return field.check({ ...rest, [key]: name }, step);
    },
    schema: {
      ...field.schema,
      properties: { ...properties, name: properties[key] },
      required: required.filter((each) => each !== key),
      allOf: [{ oneOf: [{ required: [key] }, { required: ['name'] }] }],
    },
  };
}
