// Parsers of values as a command line spells them.
import { DECIMAL, secondsIn } from './duration';
import { InputError } from './errors';

/** Its message needs the option and the value in front. The code makes Commander put them there. */
export class BadValue extends InputError {
  readonly code = 'commander.invalidArgument';
}

function wholeNumber(text: string, max: number, expected: string): number {
  const digits = text.replace(/(?<=\w)_(?=\w)/g, '');
  const value = new RegExp(`^(${DECIMAL}|0x[\\da-f]+)$`, 'i').test(digits) ? Number(digits) : NaN;
  if (Number.isInteger(value) && value <= max) return value;
  throw new BadValue(`Expected ${expected}.`);
}

export const parseCount = (text: string): number =>
  wholeNumber(text, Number.MAX_SAFE_INTEGER, 'a whole number such as 5000000 or 5e6');

export const parseLogicalAddress = (text: string): number =>
  wholeNumber(text, 0xffff, 'an address from 0 to 0xffff');

export const parseTcpPort = (text: string): number => wholeNumber(text, 0xffff, 'a TCP port from 0 to 65535');

/** In seconds, which is also the unit of a bare number. */
export function parseDuration(text: string): number {
  const seconds = secondsIn(text);
  if (Number.isFinite(seconds)) return seconds;
  throw new BadValue('Expected a time such as 500us, 20ms, 2s, 5min or 1h.');
}

export function parseText(text: string): string {
  if (text === '') throw new BadValue('It cannot be empty.');
  return text;
}

/** A parser that takes one of `choices`, in any case. */
export function choiceOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((each) => each === text.toLowerCase());
    if (choice === undefined) throw new BadValue(`Expected one of ${choices.join(', ')}.`);
    return choice;
  };
}

/** The `index`th of every `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new BadValue('Expected I/N with I from 1 to N, such as 2/4.');
}
