// The tasks of a worker process.
import { caseOf, problemOf, shrink } from '../../tools/fuzz/cases';
import type { Tally } from '../../tools/fuzz/mode';
import { type FuzzMode, loadMode } from './modes';

const SHRINKING_SECONDS = 20;

export interface Batch {
  readonly mode: FuzzMode;
  readonly seed: number;
  readonly indices: readonly number[];
}

export interface BatchResult {
  readonly runs: number;
  readonly tally: Tally;
  /** A batch ends at its first. */
  readonly failed?: { readonly index: number; readonly problem: string };
}

export interface Trial {
  readonly mode: FuzzMode;
  readonly subject: unknown;
}

export async function runBatch({ mode: name, seed, indices }: Batch): Promise<BatchResult> {
  const mode = await loadMode(name);
  const tally: Tally = {};
  for (const [done, index] of indices.entries()) {
    const problem = await problemOf(mode, caseOf(mode, seed, index), tally);
    if (problem !== null) return { runs: done + 1, tally, failed: { index, problem } };
  }
  return { runs: indices.length, tally };
}

export const checkCase = async ({ mode, subject }: Trial): Promise<string | null> =>
  problemOf(await loadMode(mode), subject);

export const shrinkCase = async ({ mode, subject }: Trial): Promise<unknown> =>
  shrink(await loadMode(mode), subject, SHRINKING_SECONDS);
