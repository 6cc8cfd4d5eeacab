import { randomInt } from 'node:crypto';
import { availableParallelism } from 'node:os';
import {
  refuse,
  requireFunction,
  requireInteger,
  requireOneOf,
  requireOptions,
} from '../../common/arguments';
import { FUZZ_MODES, type FuzzMode } from './modes';

const MAX_SEED = 0xffffffff;
const MAX_JOBS = 256;

export interface FuzzOptions {
  /** Default `engines`. */
  readonly mode?: FuzzMode;
  /** Default: a random one. */
  readonly seed?: number;
  /** The cases of all shards together. With neither this nor `seconds`, the mode chooses. */
  readonly runs?: number;
  /** Wall time after which no more cases start. */
  readonly seconds?: number;
  /** Worker processes. Default: one for each core. */
  readonly jobs?: number;
  /** Takes every `count`th case. `index` is from 1 to `count`. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** False reports a failing case as it was generated. */
  readonly shrink?: boolean;
  /** Ends the run early, with a report of the cases so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: FuzzProgress) => void;
}

export interface FuzzProgress {
  readonly runs: number;
  readonly seconds: number;
  /** A case has failed, and is being made smaller. */
  readonly shrinking: boolean;
}

export type Settings = FuzzOptions & Required<Pick<FuzzOptions, 'mode' | 'seed' | 'jobs' | 'shard'>>;

export const randomSeed = (): number => randomInt(MAX_SEED);

const NAMES = ['mode', 'seed', 'runs', 'seconds', 'jobs', 'shard', 'shrink', 'signal', 'onProgress'];

export function settle(options: FuzzOptions): Settings {
  requireOptions(options, 'options', NAMES);
  const { runs, seconds, onProgress, shard = { index: 1, count: 1 } } = options;
  requireOptions(shard, 'shard', ['index', 'count']);
  requireInteger(shard.count, 'shard.count', 1, Number.MAX_SAFE_INTEGER);
  requireInteger(shard.index, 'shard.index', 1, shard.count);
  if (runs !== undefined) requireInteger(runs, 'runs', 1, Number.MAX_SAFE_INTEGER);
  if (seconds !== undefined && !(typeof seconds === 'number' && seconds > 0))
    refuse('seconds', 'more than 0', seconds);
  if (onProgress !== undefined) requireFunction(onProgress, 'onProgress');
  return {
    ...options,
    mode: requireOneOf(options.mode ?? 'engines', 'mode', FUZZ_MODES),
    seed: requireInteger(options.seed ?? randomSeed(), 'seed', 0, MAX_SEED),
    jobs: requireInteger(options.jobs ?? Math.min(availableParallelism(), MAX_JOBS), 'jobs', 1, MAX_JOBS),
    shard,
  };
}
