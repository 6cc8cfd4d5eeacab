import type { CoverageReport } from '../coverage';

/** It crosses from a worker, so it is plain data. */
export interface TestResult {
  /** `error` is bad input, and `crash` a fault of ours. A test is `skipped` if a signal came first. */
  readonly outcome: 'pass' | 'fail' | 'error' | 'crash' | 'skipped';
  /** A scenario's own. */
  readonly name?: string;
  /** One line. Empty for a pass. */
  readonly message: string;
  readonly details: readonly string[];
  /** What the emulator had to say. A warning casts doubt on a pass. */
  readonly notices: readonly { readonly text: string; readonly isWarning: boolean }[];
  readonly coverage?: CoverageReport;
  /** The end of what the firmware sent. */
  readonly output: string;
  /** The files that it read. */
  readonly inputs: readonly string[];
  readonly hostSeconds: number;
}

export const resultOf = (outcome: TestResult['outcome'], message: string): TestResult => ({
  outcome,
  message,
  details: [],
  notices: [],
  output: '',
  inputs: [],
  hostSeconds: 0,
});
