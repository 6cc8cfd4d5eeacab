// Fields that hold other fields. An error knows the keys that lead to it, from which a scenario finds its line.
import { quoted, refuse } from './arguments';
import { InputError } from './errors';
import { choice, type Field, type Fields, type ValuesOf } from './fields';
import { nearestName } from './nearest-name';

export type Path = readonly (string | number)[];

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

export function refuseKey(key: string, message: string): never {
  throw new MisplacedError(message, [key]);
}

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export function refuseUnknownKeys(value: object, name: string, known: readonly string[]): void {
  const key = Object.keys(value).find((each) => !known.includes(each));
  if (key === undefined) return;
  const advice = `The nearest is "${nearestName(key, known)}"; there are ${known.join(', ')}`;
  refuseKey(key, `unknown key ${quoted(key)} in ${name}. ${advice}`);
}

function keyed<F extends Fields>(description: string, fields: F, isJson: boolean): Field<ValuesOf<F>> {
  const [keys, entries] = [Object.keys(fields), Object.entries(fields)];
  const required = keys.filter((key) => !fields[key].optional);
  return {
    check(value, name) {
      if (!isMapping(value))
        refuse(name, isJson ? 'an object' : `a mapping with keys such as ${required[0] ?? keys[0]}`, value);
      refuseUnknownKeys(value, name, keys);
      const missing = required.find((key) => value[key] === undefined);
      if (missing) throw new InputError(`${name} needs "${missing}"`);
      const checked: Record<string, unknown> = {};
      for (const [key, field] of entries) {
        const given = isJson && field.optional ? (value[key] ?? undefined) : value[key];
        const plain = within(key, () => field.check(given, isJson ? `${name}.${key}` : key));
        if (plain !== undefined) checked[key] = plain;
      }
      return checked as ValuesOf<F>;
    },
    schema: {
      description,
      type: 'object',
      properties: Object.fromEntries(entries.map(([key, { schema }]) => [key, schema])),
      ...(required.length > 0 && { required }),
      additionalProperties: false,
    },
  };
}

/** An object of JSON, with those keys and no others. An error gives the whole path, and null is as left out. */
export const record = <F extends Fields>(description: string, fields: F): Field<ValuesOf<F>> =>
  keyed(description, fields, true);

/** The same in YAML, where an error has a line, and a key with no value is a slip. */
export const mapping = <F extends Fields>(description: string, fields: F): Field<ValuesOf<F>> =>
  keyed(description, fields, false);

/** Records of which `key` says the kind. Unlike `oneOf`, its schema lets an editor name the field that is wrong. */
export function variants<T>(key: string, kinds: Readonly<Record<string, Field<T>>>): Field<T> {
  const kind = choice('Which kind it is.', Object.keys(kinds));
  return {
    check(value, name) {
      if (!isMapping(value)) refuse(name, 'an object', value);
      return kinds[within(key, () => kind.check(value[key], `${name}.${key}`))].check(value, name);
    },
    schema: {
      type: 'object',
      required: [key],
      properties: { [key]: kind.schema },
      allOf: Object.entries(kinds).map(([name, { schema }]) => ({
        if: { required: [key], properties: { [key]: { const: name } } },
        then: schema,
      })),
    },
  };
}

/** A mapping that must have some of these keys: exactly one, or any number but none. */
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

/** A mapping that may be written as the value of its one `key` alone. */
export function shortFor<T>(key: string, short: Field<unknown>, long: Field<T>): Field<T> {
  return {
    check(value, name) {
      if (!isMapping(value)) short.check(value, name);
      return long.check(isMapping(value) ? value : { [key]: value }, name);
    },
    schema: { description: long.schema.description, anyOf: [short.schema, long.schema] },
  };
}

export function list<T>(description: string, item: Field<T>, min = 1, max = Infinity): Field<readonly T[]> {
  return {
    check(value, name) {
      if (!Array.isArray(value)) refuse(name, 'a list', value);
      if (value.length === 0 && min > 0) throw new InputError(`${name} cannot be empty`);
      if (value.length < min || value.length > max)
        throw new InputError(
          `${name} must have ${min === max ? min : `${min} to ${max}`} items, not ${value.length}`,
        );
      return Array.from(value, (each, index) => within(index, () => item.check(each, `${name}[${index}]`)));
    },
    schema: {
      description,
      type: 'array',
      items: item.schema,
      minItems: min,
      ...(max < Infinity && { maxItems: max }),
    },
  };
}

export function oneOrMore<T>(item: Field<T>): Field<readonly T[]> {
  const { description, ...bare } = item.schema;
  const many = list('Several.', { ...item, schema: bare });
  return {
    check: (value, name) => (Array.isArray(value) ? many.check(value, name) : [item.check(value, name)]),
    schema: { description, anyOf: [bare, many.schema] },
  };
}

/** A mapping with any keys, or with those that `keys` takes. */
export function table<T>(
  description: string,
  item: Field<T>,
  keys?: Field<string>,
): Field<Readonly<Record<string, T>>> {
  return {
    check(value, name) {
      if (!isMapping(value)) refuse(name, 'a mapping', value);
      const checked = new Map<string, T>();
      for (const given of Object.keys(value))
        within(given, () => {
          const key = keys?.check(given, `each key of ${name}`) ?? given;
          if (checked.has(key)) throw new InputError(`${name} has ${key} twice`);
          checked.set(key, item.check(value[given], `${name}.${key}`));
        });
      return Object.fromEntries(checked);
    },
    schema: {
      description,
      type: 'object',
      ...(keys && { propertyNames: keys.schema }),
      additionalProperties: item.schema,
    },
  };
}
