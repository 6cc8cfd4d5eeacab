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

/** One report of several, by the files' names. A line has run if it has in any. */
export function mergeCoverage(reports: readonly FileCoverage[]): FileCoverage[] {
  const merged = <T extends { hit: boolean; line: number }>(items: T[], keyOf: (item: T) => unknown): T[] => {
    const byKey = new Map<unknown, T>();
    for (const item of items) if (!byKey.get(keyOf(item))?.hit) byKey.set(keyOf(item), item);
    return [...byKey.values()].sort((a, b) => a.line - b.line);
  };
  return [...new Set(reports.map(({ file }) => file))].map((file) => {
    const parts = reports.filter((each) => each.file === file);
    return {
      file,
      lines: merged(
        parts.flatMap(({ lines }) => lines),
        ({ line }) => line,
      ),
      functions: merged(
        parts.flatMap(({ functions }) => functions),
        ({ name }) => name,
      ),
    };
  });
}
