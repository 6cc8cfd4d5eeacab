import type { StopCause } from '../../machine/run/runner';
import { ExitStatus } from '../exit-status';

/** Why a run ended. */
export interface Ending {
  /** The `stopReason` of `--stats-json`. */
  readonly reason: string;
  readonly status: number;
  /** For stderr. */
  readonly message?: string;
}

/** Undefined if the machine only came to the end of its slice. */
export function endingOfStop({ reason, exitCode, message }: StopCause): Ending | undefined {
  if (reason === 'limit' || reason === 'stopped') return undefined;
  if (reason === 'fault') return { reason, status: ExitStatus.FAULT, message };
  return { reason, status: exitCode ?? ExitStatus.OK };
}
