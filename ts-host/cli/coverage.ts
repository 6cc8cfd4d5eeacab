// --coverage, for one machine or for all the tests of a command.
import type { Machine } from '../machine/machine';
import type { ProgramSymbols } from '../node/program-symbols';
import { type FileCoverage, mergeCoverage, startCoverage, toLcov } from '../tools/debug/coverage';

/** It crosses from a worker, so it is plain data. */
export interface CoverageReport {
  /** By their paths on the disk, where those are known. */
  readonly files: readonly FileCoverage[];
  readonly lost: readonly string[];
}

/** Returns the function that reports on what has run so far. */
export function measureCoverage(machine: Machine, { table, sources }: ProgramSymbols): () => CoverageReport {
  const coverage = startCoverage(machine, table);
  return () => ({
    files: coverage.report().map((each) => ({ ...each, file: sources.pathOf(each.file) ?? each.file })),
    lost: table.files.filter((file) => !sources.pathOf(file)),
  });
}

export function lcovOf(reports: readonly CoverageReport[], tell: (message: string) => void): string {
  const files = mergeCoverage(reports.flatMap(({ files }) => files));
  const lines = files.flatMap((each) => each.lines);
  tell(`${lines.filter(({ hit }) => hit).length} of ${lines.length} lines ran`);
  const lost = [...new Set(reports.flatMap((each) => each.lost))];
  if (lost.length > 0) tell(`cannot find ${lost.join(', ')}, which genhtml will need: give --source-dir`);
  return toLcov(files);
}
