import { diffArrays } from 'diff';
import { decodeText } from '../../../ts-host/common/text-file';
import { sameFile } from '../../../ts-host/tools/debug/symbols/source-names';
import type { NamedFile, Point } from '../../protocol';

/** Each opened source file's lines, by its name. */
export type Sources = ReadonlyMap<string, readonly string[]>;

/** A file with more changed lines than this is as good as new, and takes too long to compare. */
const MAX_EDITS = 2000;

export const sourcesOf = (files: readonly NamedFile[]): Sources =>
  new Map(files.map(({ name, contents }) => [name, decodeText(contents).split(/\r\n?|\n/)]));

/** The opened file that the symbols mean by `file`, one of their `all`. A name that fits two fits neither. */
export function findSource(
  sources: Sources,
  file: string,
  all: readonly string[],
): readonly string[] | undefined {
  if (sources.has(file)) return sources.get(file);
  const fitting = [...sources.keys()].filter((name) => sameFile(name, file) && !all.includes(name));
  const isClear = fitting.length === 1 && !all.some((other) => other !== file && sameFile(fitting[0], other));
  return isClear ? sources.get(fitting[0]) : undefined;
}

/** Where a line is after an edit. One that was rewritten keeps its place among its neighbours. */
export function movedLine(before: readonly string[], after: readonly string[], line: number): number {
  const trimmed = (lines: readonly string[]): string[] => lines.map((text) => text.trim());
  const changes = diffArrays(trimmed(before), trimmed(after), { maxEditLength: MAX_EDITS }) ?? [];
  let [old, now] = [1, 1];
  for (const [at, { added, removed, count }] of changes.entries()) {
    if (!added && line < old + count) {
      const room = !removed ? count : changes[at + 1]?.added ? changes[at + 1].count : 1;
      return now + Math.min(line - old, room - 1);
    }
    if (!added) old += count;
    if (!removed) now += count;
  }
  return line;
}

/** Keeps a breakpoint on its line of code when lines have come or gone above it. */
export function followEdit(point: Point, before: Sources, after: Sources, all: readonly string[]): Point {
  const [, file, line] = (point.kind === 'breakpoint' && /^(.+):(\d+)$/.exec(String(point.where))) || [];
  const [old, now] = [before, after].map((sources) => file && findSource(sources, file, all));
  return old && now ? { kind: 'breakpoint', where: `${file}:${movedLine(old, now, Number(line))}` } : point;
}
