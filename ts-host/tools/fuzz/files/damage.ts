// Ways to damage a file. Its bytes are held as a string, one character each.
import type { Dice } from '../dice';
import { fields, natural, oneOf, text } from '../shape';

export interface Edit {
  readonly how: keyof typeof EDITS;
  /** Taken modulo the number of places that this kind of edit has. */
  readonly at: number;
  readonly amount: number;
  readonly text: string;
}

const MAX_GROWTH = 1 << 20;

const NUMBERS = [
  '0',
  '-1',
  '1',
  '00',
  'FF',
  'FFFF',
  '65536',
  '0x100000',
  'FFFFFFFF',
  '4294967296',
  '1e309',
  '9'.repeat(30),
];
const WORDS = [
  '__proto__',
  'constructor',
  'toString',
  '',
  ' ',
  '\n',
  '\r',
  '\0',
  '\x1b[2J',
  '\xef\xbb\xbf',
  '\xff\xfe',
];
const PIECES = [...NUMBERS, ...WORDS, ...':;,$()[]{}/*\\.', 'DA9999999d,', 'STbox', '({0}S:S$a$0_0$0('];
const VALUES = [
  'null',
  'true',
  '0',
  '-1',
  '0.5',
  '3',
  '1024',
  '1e300',
  '""',
  '"ram"',
  '"0x1"',
  '[]',
  '[null]',
  '{}',
  '{"length":1e9}',
];

function replaceMatch(file: string, pattern: RegExp, at: number, replace: (found: string) => string): string {
  const matches = [...file.matchAll(pattern)];
  if (matches.length === 0) return file;
  const { 0: found, index } = matches[at % matches.length];
  return file.slice(0, index) + replace(found) + file.slice(index + found.length);
}

/** Replaces one value anywhere in a JSON text, or with no `value` drops it. */
function replaceValue(file: string, at: number, value?: string): string {
  try {
    let seen = 0;
    JSON.parse(file, (_, each) => (seen++, each));
    let left = at % seen;
    return (
      JSON.stringify(JSON.parse(file, (_, each) => (left-- === 0 ? value && JSON.parse(value) : each))) ?? ''
    );
  } catch {
    return file;
  }
}

const splice = (file: string, at: number, length: number, insert: (cut: string) => string): string => {
  const start = at % (file.length + 1);
  return file.slice(0, start) + insert(file.slice(start, start + length)) + file.slice(start + length);
};

const repeated = (piece: string, times: number): string =>
  piece.repeat(Math.min(times, Math.floor(MAX_GROWTH / Math.max(1, piece.length))));

const EDITS = {
  overwrite: (file, { at, text }) => splice(file, at, text.length, () => text),
  // Headers come first, and decide the most.
  header: (file, { at, text }) => splice(file, at % 64, text.length, () => text),
  insert: (file, { at, text }) => splice(file, at, 0, () => text),
  flood: (file, { at, amount, text }) => splice(file, at, 0, () => repeated(text, amount)),
  delete: (file, { at, amount }) => splice(file, at, amount % 40, () => ''),
  truncate: (file, { at }) => splice(file, at, file.length, () => ''),
  word: (file, { at, text }) => replaceMatch(file, /[a-z_]+/gi, at, () => text),
  number: (file, { at, text }) => replaceMatch(file, /\d[\da-fx]*/gi, at, () => text),
  digit: (file, { at, amount }) => replaceMatch(file, /[\dA-F]/g, at, () => (amount % 16).toString(16)),
  line: (file, { at, amount }) => replaceMatch(file, /[^\n]+\n?/g, at, (line) => repeated(line, amount - 1)),
  value: (file, { at, text }) => replaceValue(file, at, text),
  drop: (file, { at }) => replaceValue(file, at),
} satisfies Record<string, (file: string, edit: { at: number; amount: number; text: string }) => string>;

const JSON_EDITS = ['value', 'value', 'value', 'drop'] as const;
const BYTE_EDITS = (Object.keys(EDITS) as Edit['how'][]).filter((how) => how !== 'value' && how !== 'drop');

export function randomEdit(dice: Dice, isJson: boolean): Edit {
  const how = dice.pick(isJson ? JSON_EDITS : BYTE_EDITS);
  const bytes = String.fromCharCode(...dice.list(dice.int(1, 4), () => dice.byte()));
  const piece = how === 'number' ? dice.pick(NUMBERS) : dice.chance(0.6) ? dice.pick(PIECES) : bytes;
  return { how, at: dice.seed(), amount: dice.scale(1, 100_000), text: isJson ? dice.pick(VALUES) : piece };
}

export const damage = (file: string, edits: readonly Edit[]): string =>
  edits.reduce((damaged, edit) => EDITS[edit.how](damaged, edit), file);

export const isEdit = fields({ how: oneOf(Object.keys(EDITS)), at: natural, amount: natural, text });
