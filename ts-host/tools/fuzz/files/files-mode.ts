import { InputError } from '../../../common/errors';
import { count, grouped, type Mode, shorter, type Tally } from '../mode';
import { fields, listOf, oneOf } from '../shape';
import { damage, type Edit, isEdit, randomEdit } from './damage';
import { type Format, FORMATS } from './formats';
import { withChecksums } from './samples';

type FormatName = keyof typeof FORMATS;

export interface FilesCase {
  readonly format: FormatName;
  readonly edits: readonly Edit[];
  readonly mendsChecksums: boolean;
}

const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];
const MAX_SECONDS = 10;
const LONGEST_MESSAGE = 1000;
const LINES_SHOWN = 20;

const soundFiles = new Map<FormatName, string>();

async function fileOf({ format: name, edits, mendsChecksums }: FilesCase): Promise<string> {
  const format: Format = FORMATS[name];
  if (!soundFiles.has(name)) soundFiles.set(name, await format.sample());
  const file = damage(soundFiles.get(name)!, edits);
  return format.hasChecksums && mendsChecksums ? withChecksums(file, true) : file;
}

async function check(subject: FilesCase, tally: Tally): Promise<string | null> {
  const { format, edits } = subject;
  const file = await fileOf(subject);
  const started = performance.now();
  try {
    await FORMATS[format].load(file);
    count(tally, `loaded ${format}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { message } = error;
    if (edits.length === 0) return `A sound file was refused: ${message}`;
    if (message.length === 0 || message.length > LONGEST_MESSAGE)
      return `The error has ${message.length} characters`;
    count(tally, `refused ${format}`);
  }
  return performance.now() - started > 1000 * MAX_SECONDS ? `Loading took more than ${MAX_SECONDS} s` : null;
}

export const filesMode: Mode<FilesCase> = {
  defaultRuns: 5000,
  batchSize: 50,
  generate(dice) {
    const name = dice.pick(FORMAT_NAMES);
    const { isJson = false }: Format = FORMATS[name];
    const edits = dice.list(dice.chance(0.02) ? 0 : dice.scale(1, 6), () => randomEdit(dice, isJson));
    return { format: name, edits, mendsChecksums: dice.chance(0.8) };
  },
  check,
  *simpler(subject) {
    const { edits } = subject;
    for (const fewer of shorter(edits)) yield { ...subject, edits: fewer };
    for (const [index, edit] of edits.entries()) {
      if (edit.amount > 1)
        yield { ...subject, edits: edits.with(index, { ...edit, amount: edit.amount >> 1 }) };
    }
  },
  async describe(subject) {
    const file = await fileOf(subject);
    return [
      `A ${subject.format} file of ${grouped(file.length)} bytes, after ${JSON.stringify(subject.edits)}:`,
      ...file.split('\n', LINES_SHOWN).map((line) => JSON.stringify(line.slice(0, 200))),
    ];
  },
  isCase: fields({ format: oneOf(FORMAT_NAMES), edits: listOf(isEdit) }),
  summarise: (tally) =>
    FORMAT_NAMES.map(
      (name) =>
        `${name}: ${grouped(tally[`loaded ${name}`])} loaded, ${grouped(tally[`refused ${name}`])} refused`,
    ),
};
