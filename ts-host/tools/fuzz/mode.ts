import type { Dice } from './dice';

/** What the cases of a run have covered, by name. Tallies add up, so workers can keep their own. */
export type Tally = Record<string, number>;

export function count(tally: Tally, name: string, amount = 1): void {
  tally[name] = (tally[name] ?? 0) + amount;
}

export const grouped = (amount = 0): string => amount.toLocaleString('en-US');

/** One kind of fuzzing. A case is plain JSON data, and is all that its check depends on. */
export interface Mode<Case = unknown> {
  /** How many cases a run has if nothing else limits it. */
  readonly defaultRuns: number;
  /** How many cases take a few tenths of a second. */
  readonly batchSize: number;
  generate(dice: Dice, index: number): Case;
  /** Says what is wrong, or returns null. An exception counts as a failure too. */
  check(subject: Case, tally: Tally): Promise<string | null>;
  /** Cases that are a step simpler, the boldest step first. */
  simpler(subject: Case): Iterable<Case>;
  describe(subject: Case): Promise<string[]>;
  /** Whether data from a file can be checked. */
  isCase(value: unknown): boolean;
  summarise(tally: Tally): string[];
}

/** The list without each half in turn, then without each quarter, and so on down to single items. */
export function* shorter<T>(items: readonly T[]): Generator<T[]> {
  for (let size = items.length; size > 0; size = size > 4 ? Math.ceil(size / 2) : size - 1) {
    for (let start = 0; start + 1 <= items.length; start += size) yield items.toSpliced(start, size);
  }
}
