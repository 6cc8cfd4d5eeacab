// The kinds of value that a part's options and controls take. Each checks a value and gives its JSON Schema.
import { refuse, requireBoolean, requireInteger, requireOneOf, requireOptions } from '../common/arguments';
import { InputError } from '../common/errors';
import { hexBytes } from '../common/hex';
import { PIN_NAMES } from '../chip/pin';

export type JsonSchema = Readonly<Record<string, unknown>>;

export interface Field<T> {
  /** Returns the value in its plain form, which passes the check again. An error starts with `name`. */
  check(value: unknown, name: string): T;
  readonly schema: JsonSchema;
  /** Whether the value may be left out. */
  readonly optional?: boolean;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type ValuesOf<F extends Fields> = { readonly [Key in keyof F]: ReturnType<F[Key]['check']> };

export const NAME_PATTERN = '[A-Za-z][A-Za-z0-9_-]{0,31}';
const TERMINAL = new RegExp(`^${NAME_PATTERN}\\.[0-7]$`);
const HEX = /^0[xX][0-9A-Fa-f]{1,8}$/;

export function flag(description: string): Field<boolean> {
  return { check: requireBoolean, schema: { description, type: 'boolean' } };
}

export function integer(description: string, minimum: number, maximum: number): Field<number> {
  return {
    check: (value, name) => requireInteger(value, name, minimum, maximum),
    schema: { description, type: 'integer', minimum, maximum },
  };
}

/** A whole number that may be written as text such as "0xE000", since JSON has no hexadecimal. */
export function hexInteger(description: string, maximum: number): Field<number> {
  return {
    check: (value, name) =>
      requireInteger(typeof value === 'string' && HEX.test(value) ? Number(value) : value, name, 0, maximum),
    schema: {
      description,
      anyOf: [
        { type: 'integer', minimum: 0, maximum },
        { type: 'string', pattern: HEX.source },
      ],
    },
  };
}

export function real(description: string, minimum: number, maximum: number): Field<number> {
  return {
    check: (value, name) =>
      typeof value === 'number' && value >= minimum && value <= maximum
        ? value
        : refuse(name, `a number from ${minimum} to ${maximum}`, value),
    schema: { description, type: 'number', minimum, maximum },
  };
}

export function choice<const T extends string | number>(
  description: string,
  choices: readonly T[],
): Field<T> {
  return {
    check: (value, name) => requireOneOf(value, name, choices as readonly string[]) as T,
    schema: { description, enum: choices },
  };
}

export function text(description: string, pattern: string, expected: string): Field<string> {
  const whole = `^(?:${pattern})$`;
  return {
    check: (value, name) =>
      typeof value === 'string' && new RegExp(whole).test(value) ? value : refuse(name, expected, value),
    schema: { description, type: 'string', pattern: whole },
  };
}

export const LINE_FORMS: readonly JsonSchema[] = [
  { enum: PIN_NAMES },
  { type: 'string', pattern: TERMINAL.source },
];

/** A pin of the chip, or a terminal of another part, such as `latch.3`. */
export function line(description: string): Field<string> {
  const known = (value: string): boolean => TERMINAL.test(value) || PIN_NAMES.some((pin) => pin === value);
  return {
    check: (value, name) =>
      typeof value === 'string' && known(value)
        ? value
        : refuse(name, "a pin such as PD0, or a part's terminal such as latch.3", value),
    schema: { description, anyOf: LINE_FORMS },
  };
}

export function list<T>(description: string, item: Field<T>, min: number, max = min): Field<readonly T[]> {
  return {
    check: (value, name) => {
      if (!Array.isArray(value)) refuse(name, 'an array', value);
      if (value.length < min || value.length > max)
        throw new InputError(
          `${name} must have ${min === max ? min : `${min} to ${max}`} items, not ${value.length}`,
        );
      return Array.from(value, (each, index) => item.check(each, `${name}[${index}]`));
    },
    schema: { description, type: 'array', items: item.schema, minItems: min, maxItems: max },
  };
}

export function optional<T>(field: Field<T>): Field<T | undefined>;
export function optional<T>(field: Field<T>, fallback: NoInfer<T>): Field<T>;
export function optional<T>(field: Field<T>, fallback?: T): Field<T | undefined> {
  return {
    check: (value, name) => (value === undefined ? fallback : field.check(value, name)),
    schema: fallback === undefined ? field.schema : { ...field.schema, default: fallback },
    optional: true,
  };
}

export const clockedPort = choice('The clocked serial port that it is on.', ['A', 'B', 'C', 'D']);
export const dataPort = optional(
  choice('The parallel port whose pins carry its data: D only for ports A and B. Default: either.', [
    'C',
    'D',
  ]),
);
export const ioAddress = (description: string): Field<number> => hexInteger(description, 0xffff);
export const ioMask = optional(
  hexInteger('The address bits that it decodes. 0 makes it answer throughout its 8 KB bank.', 0x1fff),
  0x1fff,
);
export const partName = (description: string): Field<string> =>
  text(description, NAME_PATTERN, 'a letter, then up to 31 letters, digits, - or _');

const HEX_BYTES = /^ *([0-9A-Fa-f]{2} *)*$/;

/** Bytes as hexadecimal text, which is their plain form. A program may pass a Uint8Array. */
export function bytes(description: string): Field<string> {
  return {
    check: (value, name) => {
      if (value instanceof Uint8Array) return hexBytes(value);
      const valid = typeof value === 'string' && HEX_BYTES.test(value);
      return valid ? value : refuse(name, 'bytes in hexadecimal, such as "01 FF"', value);
    },
    schema: { description, type: 'string', pattern: HEX_BYTES.source },
  };
}

/** What a `bytes` field holds. */
export const bytesOf = (hex: string): number[] =>
  (hex.match(/\w\w/g) ?? []).map((pair) => parseInt(pair, 16));

/** An object with those keys and no others. */
export function record<F extends Fields>(description: string, fields: F): Field<ValuesOf<F>> {
  const entries = Object.entries(fields);
  return {
    check: (value, name) => {
      requireOptions(value, name, Object.keys(fields));
      const given = value as Record<string, unknown>;
      const checked = entries.map(([key, field]) => [key, field.check(given[key], `${name}.${key}`)]);
      return Object.fromEntries(checked.filter(([, each]) => each !== undefined)) as ValuesOf<F>;
    },
    schema: {
      description,
      type: 'object',
      properties: Object.fromEntries(entries.map(([key, { schema }]) => [key, schema])),
      required: entries.filter(([, field]) => !field.optional).map(([key]) => key),
      additionalProperties: false,
    },
  };
}
