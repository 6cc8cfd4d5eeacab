import { InputError } from '../../common/errors';
import { fields, natural, oneOf } from '../../tools/fuzz/shape';
import { FUZZ_MODES, type FuzzMode, loadMode } from './modes';
import { type Pool, WorkerLost } from './pool';

const FORMAT = 'r3k-fuzz-1';

export interface FuzzFailure {
  /** The case's number among those of its seed, from 0. */
  readonly index: number;
  /** For `engines`, the first value that differs. */
  readonly problem: string;
  /** The case, for people to read. */
  readonly description: readonly string[];
  /** The text of a file for `replay`. */
  readonly saved: string;
}

/** A case, and where it came from. */
export interface Found {
  readonly mode: FuzzMode;
  readonly seed: number;
  readonly index: number;
  readonly subject: unknown;
}

export async function failureOf(found: Found, problem: string): Promise<FuzzFailure> {
  const mode = await loadMode(found.mode);
  // What made the case fail may well make this fail too.
  const description = await mode.describe(found.subject).catch((error) => [`No description: ${error}`]);
  return {
    index: found.index,
    problem,
    description,
    saved: `${JSON.stringify({ format: FORMAT, problem, ...found })}\n`,
  };
}

export async function checkIn(pool: Pool, found: Found): Promise<string | null> {
  try {
    return await pool.run('checkCase', found);
  } catch (error) {
    if (error instanceof WorkerLost) return error.message;
    throw error;
  }
}

/** Keeps the case as it was if shrinking loses its worker, or the failure. */
export async function shrunkFailure(pool: Pool, found: Found, problem: string): Promise<FuzzFailure> {
  const subject = await pool.run('shrinkCase', found).catch(() => found.subject);
  const shrunk = { ...found, subject };
  const remaining = await checkIn(pool, shrunk);
  return remaining === null ? failureOf(found, problem) : failureOf(shrunk, remaining);
}

const isSaved = fields({ format: oneOf([FORMAT]), mode: oneOf(FUZZ_MODES), seed: natural, index: natural });

export async function parseSaved(text: string): Promise<Found> {
  let saved: Found;
  try {
    saved = JSON.parse(text);
  } catch {
    throw new InputError('not a case saved by the fuzzer: it is not JSON');
  }
  if (!isSaved(saved)) throw new InputError(`not a case saved by the fuzzer: it has no ${FORMAT} header`);
  const { mode, seed, index, subject } = saved;
  if (!(await loadMode(mode)).isCase(subject)) throw new InputError(`the saved ${mode} case is damaged`);
  return { mode, seed, index, subject };
}
