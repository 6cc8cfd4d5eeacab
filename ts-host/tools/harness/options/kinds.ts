// The kinds of option: how each is spelt in a file and on a command line, and how two of it come together.
import { type BoardDescription, checkDescription } from '../../../boards/description';
import { quoted, refuse } from '../../../common/arguments';
import { InputError } from '../../../common/errors';
import {
  choice,
  duration,
  type Field,
  flag,
  hexInteger,
  refined,
  unquotedNumber,
  words,
} from '../../../common/fields';
import { isMapping, oneOrMore } from '../../../common/nested-fields';
import { BadValue, parseDuration, parseLogicalAddress } from '../../../common/values';
import { isRamFill, type RamFill } from '../../../machine/ram-fill';

/** Turns a path that starts from some folder into one that starts from ours. */
export type Locate = (path: string) => string;

export interface Kind<T> {
  /** Takes it from a scenario. Its description is the option's help. */
  readonly field: Field<T>;
  /** What the help calls its value. A switch has none. */
  readonly value?: string;
  /** Takes it from a command line, where it may have come before. */
  parse?(text: string, earlier?: T): T;
  locate?(value: T, locate: Locate): T;
  /** Without it, a scenario's key replaces the option. */
  join?(option: T, key: T): T;
}

/** No preset's name has a dot or a slash. */
export const isBoardFile = (board: unknown): board is string =>
  typeof board === 'string' && /[./\\]/.test(board);

function asArgument<T>(field: Field<T>, text: string): T {
  try {
    return field.check(text, 'It');
  } catch (error) {
    throw error instanceof InputError ? new BadValue(`${error.message}.`) : error;
  }
}

/** Takes a text, a number or a list of them, each as the command line would. */
export function parseEach<T>(
  parse: NonNullable<Kind<T>['parse']>,
  given: unknown,
  name: string,
): T | undefined {
  return [given].flat().reduce<T | undefined>((earlier, each) => {
    if (typeof each !== 'string' && typeof each !== 'number') refuse(name, 'a text', each);
    try {
      return parse(String(each), earlier);
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      throw new InputError(`${name} cannot be ${quoted(String(each))}. ${error.message}`);
    }
  }, undefined);
}

export const toggle = (help: string): Kind<boolean> => ({ field: flag(help) });

export const one = <T>(value: string, field: Field<T>): Kind<T> => ({
  field,
  value,
  parse: (text) => asArgument(field, text),
});

/** One that has a grammar of its own. */
export function spelt<T>(value: string, help: string, parse: NonNullable<Kind<T>['parse']>): Kind<T> {
  const texts = oneOrMore(words(help));
  return { value, parse, field: refined(texts, (all, name) => parseEach(parse, all, name)!) };
}

export const path = (value: string, help: string): Kind<string> => ({
  ...one(value, words(help)),
  locate: (each, locate) => locate(each),
});

export function several(kind: Kind<string>): Kind<readonly string[]> {
  return {
    value: kind.value,
    field: oneOrMore(kind.field),
    parse: (text, earlier = []) => [...earlier, kind.parse!(text)],
    locate: (all, locate) => all.map((each) => kind.locate?.(each, locate) ?? each),
    join: (option, key) => [...option, ...key],
  };
}

/** Any of those names with commas between, or `all`. */
export function someOf<Name extends string>(help: string, names: readonly Name[]): Kind<readonly Name[]> {
  const name = choice(help, [...names, 'all']);
  const field: Field<readonly Name[]> = {
    check(value, key) {
      const listed = oneOrMore(name).check(
        typeof value === 'string' && value.includes(',') ? value.split(',') : value,
        key,
      );
      return names.filter((each) => listed.includes(each) || listed.includes('all'));
    },
    schema: oneOrMore(name).schema,
  };
  const join = (some: readonly Name[], more: readonly Name[]): Name[] => [...new Set([...some, ...more])];
  return {
    value: 'list',
    field,
    join,
    parse: (text, earlier = []) => join(earlier, asArgument(field, text)),
  };
}

/** In seconds. */
export const time = (help: string): Kind<number> => ({
  value: 'time',
  field: duration(help),
  parse: parseDuration,
});

export const address = (help: string): Kind<number> => ({
  value: 'address',
  field: hexInteger(help, 0xffff),
  parse: parseLogicalAddress,
});

export function board(help: string): Kind<string | BoardDescription> {
  const name = words(help);
  const description = { description: 'What a board file would hold.', type: 'object' };
  return {
    ...one('name', {
      check(value, key) {
        if (isMapping(value)) return checkDescription(value);
        const text = name.check(value, key);
        const preset = text.trim().toLowerCase();
        return isBoardFile(text) ? text : preset;
      },
      schema: { description: help, anyOf: [name.schema, description] },
    }),
    locate: (value, locate) => (isBoardFile(value) ? locate(value).replace(/^[^./\\]*$/, './$&') : value),
  };
}

export const ramFill = (help: string): Kind<RamFill> =>
  one('fill', {
    check(value, name) {
      const fill = unquotedNumber(
        typeof value === 'string' ? value.toLowerCase().replace(/^0+(?=\d)/, '') : value,
      );
      return isRamFill(fill) ? fill : refuse(name, 'zero, random, random:SEED or a byte such as 0xA5', value);
    },
    schema: {
      description: help,
      anyOf: [
        { type: 'string', pattern: '^(zero|random(:\\d{1,9})?)$' },
        { type: 'integer', minimum: 0, maximum: 255 },
      ],
    },
  });
