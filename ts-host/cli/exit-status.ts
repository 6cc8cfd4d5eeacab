import { constants } from 'node:os';
import { InputError } from '../common/errors';

export const ExitStatus = { OK: 0, FAILED: 1, BAD_INPUT: 2, LIMIT: 124, FAULT: 125 } as const;

/** Those at which a run ends in order, with its files written. */
export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** As a shell reports a process that the signal killed. */
export const statusOfSignal = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

export const statusOfError = (error: unknown): number =>
  error instanceof InputError ? ExitStatus.BAD_INPUT : ExitStatus.FAULT;
