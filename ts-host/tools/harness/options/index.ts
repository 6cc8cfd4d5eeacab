// What each front makes of the table of options.
import { InputError } from '../../../common/errors';
import { type Fields, optional } from '../../../common/fields';
import { type Locate, parseEach } from './kinds';
import { portOnStdio, type PortName } from './serial';
import { type FrontName, type Option, type OptionName, OPTIONS, type Options } from './table';

export { isBoardFile, type Locate } from './kinds';
export * from './table';

/** `fast-serial`. */
export const dashed = (name: string): string => name.replace(/[A-Z]/g, '-$&').toLowerCase();

export const optionsOf = (front: FrontName): [OptionName, Option][] =>
  (Object.entries(OPTIONS) as [OptionName, Option][]).filter(([, { except }]) => !except?.[front]);

/** What a front calls an option in a file or a program: its own name first. */
export function keysOf(front: FrontName, name: OptionName): string[] {
  const also = OPTIONS[name].also?.[front];
  return [front === 'scenario' ? dashed(name) : name, ...(also ? [also] : [])];
}

export const fieldsOf = (front: FrontName): Fields =>
  Object.fromEntries(
    optionsOf(front).flatMap(([name, { field }]) => keysOf(front, name).map((key) => [key, optional(field)])),
  );

/** Picks the options out from among other keys. `check` gives each its plain form. */
export function takeOptions(
  front: FrontName,
  given: Readonly<Record<string, unknown>>,
  check = checkJson,
): Options {
  const taken = optionsOf(front).flatMap(([name, option]) => {
    const [key, twin] = keysOf(front, name).filter((each) => (given[each] ?? undefined) !== undefined);
    if (twin) throw new InputError(`${key} and ${twin} are two names of one option: give one`);
    const value = key && check(option, given[key], key);
    return value === undefined ? [] : [[name, value]];
  });
  return Object.fromEntries(taken);
}

/** An editor and a program may give an empty list, and a time as a number of seconds. */
function checkJson({ field, parse, value: form }: Option, value: unknown, key: string): unknown {
  if (Array.isArray(value) && value.length === 0) return undefined;
  const isSpelt = form === 'time' || (form === 'address' && typeof value === 'string');
  return isSpelt ? parseEach(parse!, value, key) : field.check(value, key);
}

export function consoleOf({ serial, serialPort }: Options): PortName {
  const onStdio = portOnStdio(serial);
  if (onStdio && serialPort && onStdio !== serialPort)
    throw new InputError(
      `--serial ${onStdio}=stdio and --serial-port ${serialPort} both ask for the terminal`,
    );
  return serialPort ?? onStdio ?? 'A';
}

export function locateOptions(options: Options, locate: Locate): Options {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      name,
      OPTIONS[name as OptionName].locate?.(value, locate) ?? value,
    ]),
  );
}

/** A scenario's key replaces the option, but lists are added together. */
export function withKeys(options: Options, keys: Options): Options {
  const joined = Object.entries(keys).map(([name, value]) => {
    const [{ join }, earlier] = [OPTIONS[name as OptionName], options[name as OptionName]];
    return [name, join && earlier !== undefined ? join(earlier, value) : value];
  });
  return { ...options, ...Object.fromEntries(joined) };
}

/** The options that the keys replace. */
export const replacedBy = (options: Options, keys: Options): OptionName[] =>
  (Object.keys(keys) as OptionName[]).filter((name) => options[name] !== undefined && !OPTIONS[name].join);

/** With no scenario, these make a debugger test its image. */
export const asksForTest = ({ expect, maxTime }: Options): boolean => (expect ?? maxTime) !== undefined;
