// The kinds of value in a board file, a scenario and the options. Each checks a value and gives its JSON Schema.
// A schema has the plain spelling. A check also takes what can mean only one thing, such as `"0"` or `LOW`.
import { refuse, requireInteger } from './arguments';
import { DURATION, secondsIn } from './duration';
import { InputError } from './errors';

export type JsonSchema = Readonly<Record<string, unknown>>;

export interface Field<T> {
  /** Returns the value in its plain form. An error starts with `name`. */
  check(value: unknown, name: string): T;
  readonly schema: JsonSchema;
  /** Whether the value may be left out. */
  readonly optional?: boolean;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type ValuesOf<F extends Fields> = { readonly [Key in keyof F]: ReturnType<F[Key]['check']> };

const HEX = /^0[xX][0-9A-Fa-f]{1,8}$/;
/** With a leading zero it may have been meant as octal or hexadecimal. */
const DECIMAL = /^[-+]?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;
const TRUTHS = { true: true, yes: true, on: true, false: false, no: false, off: false };

/** A number that was put in quotes is that number. */
export const unquotedNumber = (value: unknown): unknown =>
  typeof value === 'string' && (HEX.test(value.trim()) || DECIMAL.test(value.trim())) ? Number(value) : value;

/** The one of `choices` that is spelt so, or else in another case. */
export function findSpelling<T>(choices: readonly T[], value: unknown): T | undefined {
  if (choices.includes(value as T)) return value as T;
  if (typeof value === 'object') return undefined;
  const wanted = String(value).trim().toLowerCase();
  const found = choices.filter((each) => String(each).toLowerCase() === wanted);
  return found.length === 1 ? found[0] : undefined;
}

/** Each spelling, with what it stands for. */
export function spellings<T>(
  description: string,
  meanings: ReadonlyMap<string | number | boolean, T>,
  expected?: string,
): Field<T> {
  const keys = [...meanings.keys()];
  return {
    check: (value, name) =>
      meanings.get(
        findSpelling(keys, value) ?? refuse(name, expected ?? `one of ${keys.join(', ')}`, value),
      )!,
    schema: { description, enum: keys },
  };
}

export const choice = <const T extends string | number>(
  description: string,
  choices: readonly T[],
  expected?: string,
): Field<T> => spellings(description, new Map(choices.map((each) => [each, each])), expected);

const TRUTH = spellings('', new Map(Object.entries(TRUTHS)), 'true or false');

export const flag = (description: string): Field<boolean> => ({
  check: (value, name) => (typeof value === 'boolean' ? value : TRUTH.check(value, name)),
  schema: { description, type: 'boolean' },
});

export function integer(description: string, minimum: number, maximum: number): Field<number> {
  return {
    check: (value, name) => requireInteger(unquotedNumber(value), name, minimum, maximum),
    schema: { description, type: 'integer', minimum, maximum },
  };
}

/** A whole number that is often written as text such as "0xE000", since JSON has no hexadecimal. */
export function hexInteger(description: string, maximum: number): Field<number> {
  const forms = [
    { type: 'integer', minimum: 0, maximum },
    { type: 'string', pattern: HEX.source },
  ];
  return { ...integer(description, 0, maximum), schema: { description, anyOf: forms } };
}

export function real(description: string, minimum?: number, maximum?: number): Field<number> {
  const isBounded = minimum !== undefined;
  return {
    check(given, name) {
      const value = unquotedNumber(given) as number;
      return Number.isFinite(value) && value >= (minimum ?? value) && value <= (maximum ?? value)
        ? value
        : refuse(name, isBounded ? `a number from ${minimum} to ${maximum}` : 'a number', given);
    },
    schema: { description, type: 'number', ...(isBounded && { minimum, maximum }) },
  };
}

export function text(description: string, pattern: string, expected: string): Field<string> {
  const whole = `^(?:${pattern})$`;
  const form = new RegExp(whole);
  return {
    check: (value, name) =>
      typeof value === 'string' && form.test(value) ? value : refuse(name, expected, value),
    schema: { description, type: 'string', pattern: whole },
  };
}

/** An empty text would be found in anything, and a number has lost its spelling. */
export function words(description: string): Field<string> {
  return {
    check(value, name) {
      if (typeof value === 'string' && value !== '') return value;
      if (value === '') throw new InputError(`${name} cannot be empty`);
      return refuse(name, typeof value === 'object' ? 'text' : 'text (put it in quotes)', value);
    },
    schema: { description, type: 'string', minLength: 1 },
  };
}

/** In seconds. Wokwi takes a bare number for milliseconds and our command for seconds, so the unit is a must. */
export function duration(description: string): Field<number> {
  const whole = `^${DURATION}$`;
  const form = new RegExp(whole, 'i');
  return {
    check(value, name) {
      const seconds = typeof value === 'string' && form.test(value.trim()) ? secondsIn(value.trim()) : NaN;
      return Number.isFinite(seconds)
        ? seconds
        : refuse(name, 'a time with its unit, such as 20ms or 2s', value);
    },
    schema: { description, type: 'string', pattern: whole },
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

/** A field with a further check, or another form of its value. */
export const refined = <T, U>(field: Field<T>, refine: (value: T, name: string) => U): Field<U> => ({
  ...field,
  check: (value, name) => refine(field.check(value, name), name),
});
