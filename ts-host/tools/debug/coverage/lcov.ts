import type { FileCoverage } from './coverage';

const hits = (items: readonly { hit: boolean }[]): number => items.filter(({ hit }) => hit).length;
/** The format has no escapes. A record is one line, and its readers print what it holds. */
const plain = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]/gu, '?');

/** An lcov trace file, with counts of 0 or 1. `pathOf` says where a source file is. */
export function toLcov(files: readonly FileCoverage[], pathOf = (file: string): string => file): string {
  const records = files.flatMap(({ file, lines, functions }) => [
    'TN:',
    `SF:${pathOf(file)}`,
    ...functions.map(({ name, line }) => `FN:${line},${name}`),
    ...functions.map(({ name, hit }) => `FNDA:${Number(hit)},${name}`),
    `FNF:${functions.length}`,
    `FNH:${hits(functions)}`,
    ...lines.map(({ line, hit }) => `DA:${line},${Number(hit)}`),
    `LF:${lines.length}`,
    `LH:${hits(lines)}`,
    'end_of_record',
  ]);
  return records.map((record) => `${plain(record)}\n`).join('');
}
