import type { FileCoverage } from './coverage';

const hits = (items: readonly { hit: boolean }[]): number => items.filter(({ hit }) => hit).length;
/** A record is one line, and the format has no escapes. */
const oneLine = (text: string): string => text.replace(/[\r\n]/g, '?');

/** An lcov trace file, with counts of 0 or 1. `pathOf` says where a source file is. */
export function toLcov(files: readonly FileCoverage[], pathOf = (file: string): string => file): string {
  const records = files.flatMap(({ file, lines, functions }) => [
    'TN:',
    `SF:${oneLine(pathOf(file))}`,
    ...functions.map(({ name, line }) => `FN:${line},${name}`),
    ...functions.map(({ name, hit }) => `FNDA:${Number(hit)},${name}`),
    `FNF:${functions.length}`,
    `FNH:${hits(functions)}`,
    ...lines.map(({ line, hit }) => `DA:${line},${Number(hit)}`),
    `LF:${lines.length}`,
    `LH:${hits(lines)}`,
    'end_of_record',
  ]);
  return records.map((record) => `${record}\n`).join('');
}
