// The shapes of a scenario's values. As with a part's options, each checks a value and gives its JSON Schema.
import { refuse } from '../../common/arguments';
import { DURATION, secondsIn } from '../../common/duration';
import { InputError } from '../../common/errors';
import { nearestName } from '../../common/nearest-name';
import { type Field, type Fields, optional, type ValuesOf } from '../../parts/fields';

export type Path = readonly (string | number)[];

/** It knows the keys and indices that lead to what is wrong, from which the line is found. */
export class MisplacedError extends InputError {
  constructor(
    message: string,
    readonly path: Path,
  ) {
    super(message);
  }
}

export function within<T>(key: string | number, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new MisplacedError(error.message, [key, ...(error instanceof MisplacedError ? error.path : [])]);
  }
}

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

export function refuseUnknownKeys(value: object, name: string, known: readonly string[]): void {
  const key = Object.keys(value).find((each) => !known.includes(each));
  if (key === undefined) return;
  const advice = `The nearest is "${nearestName(key.slice(0, 64), known)}"; there are ${known.join(', ')}`;
  throw new MisplacedError(`unknown key ${JSON.stringify(key)} in ${name}. ${advice}`, [key]);
}

export function record<F extends Fields>(description: string, fields: F): Field<ValuesOf<F>> {
  const entries = Object.entries(fields);
  const required = entries.filter(([, field]) => !field.optional).map(([key]) => key);
  return {
    check(value, name) {
      if (!isMapping(value))
        refuse(name, `a mapping with keys such as ${required[0] ?? entries[0][0]}`, value);
      refuseUnknownKeys(value, name, Object.keys(fields));
      const missing = required.find((key) => value[key] === undefined);
      if (missing) throw new InputError(`${name} needs "${missing}"`);
      const checked = entries.map(([key, field]) => [key, within(key, () => field.check(value[key], key))]);
      return Object.fromEntries(checked) as ValuesOf<F>;
    },
    schema: {
      description,
      type: 'object',
      properties: Object.fromEntries(entries.map(([key, field]) => [key, field.schema])),
      ...(required.length > 0 && { required }),
      additionalProperties: false,
    },
  };
}

/** A record that must have some of these keys: exactly one, or any number but none. */
export function needing<T extends object>(
  count: 'one' | 'any',
  keys: readonly (keyof T & string)[],
  field: Field<T>,
): Field<T> {
  return {
    check(value, name) {
      const checked = field.check(value, name);
      const given = keys.filter((key) => checked[key] !== undefined).length;
      if (given === 1 || (given > 1 && count === 'any')) return checked;
      throw new InputError(
        `${name} needs ${count === 'one' ? 'exactly' : 'at least'} one of ${keys.join(', ')}`,
      );
    },
    schema: { ...field.schema, [`${count}Of`]: keys.map((key) => ({ required: [key] })) },
  };
}

/** A record that may be written as the value of its one `key` alone. */
export function shortFor<T>(key: string, short: Field<unknown>, long: Field<T>): Field<T> {
  return {
    check(value, name) {
      if (!isMapping(value)) short.check(value, name);
      return long.check(isMapping(value) ? value : { [key]: value }, name);
    },
    schema: { description: long.schema.description, anyOf: [short.schema, long.schema] },
  };
}

export function sequence<T>(description: string, item: Field<T>, itemName?: string): Field<readonly T[]> {
  return {
    check(value, name) {
      if (!Array.isArray(value)) refuse(name, 'a list', value);
      if (value.length === 0) throw new InputError(`${name} cannot be empty`);
      return value.map((each, index) =>
        within(index, () => item.check(each, itemName ?? `each item of ${name}`)),
      );
    },
    schema: { description, type: 'array', items: item.schema, minItems: 1 },
  };
}

export function oneOrMore<T>(item: Field<T>): Field<readonly T[]> {
  const { description, ...bare } = item.schema;
  const many = sequence('Several.', { ...item, schema: bare });
  return {
    check: (value, name) => (Array.isArray(value) ? many.check(value, name) : [item.check(value, name)]),
    schema: { description, anyOf: [bare, many.schema] },
  };
}

/** A mapping with any keys. */
export function table<T>(description: string, item: Field<T>): Field<Readonly<Record<string, T>>> {
  return {
    check(value, name) {
      if (!isMapping(value)) refuse(name, 'a mapping', value);
      return Object.fromEntries(
        Object.keys(value).map((key) => [key, within(key, () => item.check(value[key], key))]),
      );
    },
    schema: { description, type: 'object', additionalProperties: item.schema },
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

export function pattern(description: string): Field<RegExp> {
  const source = words(description);
  return {
    check(value, name) {
      const text = source.check(value, name);
      try {
        return new RegExp(text, 'm');
      } catch (error) {
        throw new InputError(`${name}: ${(error as Error).message}`);
      }
    },
    schema: source.schema,
  };
}

/** In seconds. Wokwi takes a bare number for milliseconds and `r3k run` for seconds, so the unit is a must. */
export function duration(description: string): Field<number> {
  const whole = new RegExp(`^${DURATION}$`);
  return {
    check(value, name) {
      const seconds = typeof value === 'string' && whole.test(value) ? secondsIn(value) : NaN;
      return Number.isFinite(seconds)
        ? seconds
        : refuse(name, 'a time with its unit, such as 20ms or 2s', value);
    },
    schema: { description, type: 'string', pattern: whole.source },
  };
}

export const timeout = optional(
  duration("The most emulated time that it may take. Default: what is left of the scenario's."),
);

export function number(description: string): Field<number> {
  return {
    check: (value, name) => (Number.isFinite(value) ? (value as number) : refuse(name, 'a number', value)),
    schema: { description, type: 'number' },
  };
}

/** Each spelling, with what it stands for. */
export function spellings<T>(
  description: string,
  meanings: ReadonlyMap<string | number | boolean, T>,
): Field<T> {
  const keys = [...meanings.keys()];
  return {
    check: (value, name) =>
      meanings.has(value as string)
        ? meanings.get(value as string)!
        : refuse(name, `one of ${keys.join(', ')}`, value),
    schema: { description, enum: keys },
  };
}
