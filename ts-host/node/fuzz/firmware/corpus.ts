// A folder with one file for each message that has brought something new. The names follow from the contents, so
// two folders are merged by copying.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../common/errors';
import type { Case } from '../../../tools/fuzz/firmware/mutator';
import { causeOf } from '../../system-error';

const LONGEST_FILE = 0x10000;
/** The messages of one case are `NAME.1`, `NAME.2` and so on. */
const IN_SEQUENCE = /^(.+)\.(\d)$/;

/** Makes the folder if need be. The shortest cases come first. */
export function readCorpus(folder: string, warn: (message: string) => void): Case[] {
  const cases = new Map<string, string[]>();
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(folder).sort()) {
      const path = join(folder, name);
      const stats = statSync(path);
      if (name.startsWith('.') || !stats.isFile() || stats.size === 0) continue;
      const stem = IN_SEQUENCE.exec(name)?.[1] ?? `${name}/`;
      if (stats.size > LONGEST_FILE) warn(`${path} is left out, since a message has at most 64 KB`);
      else cases.set(stem, [...(cases.get(stem) ?? []), readFileSync(path, 'latin1')]);
    }
  } catch (error) {
    throw new InputError(`cannot use ${folder} as a corpus: ${causeOf(error)}`);
  }
  return [...cases.values()].sort((a, b) => a.join().length - b.join().length);
}

export function addToCorpus(folder: string, messages: Case): void {
  const stem = join(folder, createHash('sha1').update(JSON.stringify(messages)).digest('hex').slice(0, 16));
  messages.forEach((message, index) => {
    const path = messages.length > 1 ? `${stem}.${index + 1}` : stem;
    try {
      if (!existsSync(path)) writeFileSync(path, message, 'latin1');
    } catch (error) {
      throw new Error(`cannot write ${path}: ${causeOf(error)}`);
    }
  });
}
