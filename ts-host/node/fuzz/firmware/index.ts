import {
  requireBoolean,
  requireFunction,
  requireInteger,
  requireNonNegative,
  requireOptions,
} from '../../../common/arguments';
import { pathOf } from '../../files';
import { type FirmwareFuzzOptions, type FirmwareFuzzProgress, runFirmwareFuzzer } from './fuzz-firmware';

const NAMES = [
  'seed',
  'runs',
  'seconds',
  'jobs',
  'shard',
  'corpus',
  'save',
  'checksum',
  'shrink',
  'signal',
  'onProgress',
  'onFailure',
];

/** Looks for messages that make the firmware of a scenario fail. The scenario's fuzz step says where they go. */
export async function fuzzFirmware(
  scenario: string | URL,
  options: FirmwareFuzzOptions = {},
): Promise<FirmwareFuzzProgress> {
  requireOptions(options, 'options', NAMES);
  const { seed = 1, runs = 1, seconds = 1, jobs = 1, shrink = true, shard } = options;
  requireInteger(seed, 'seed', 0, 0xffffffff);
  requireInteger(runs, 'runs', 0, Number.MAX_SAFE_INTEGER);
  requireNonNegative(seconds, 'seconds');
  requireInteger(jobs, 'jobs', 1, 1024);
  requireBoolean(shrink, 'shrink');
  if (shard !== undefined)
    requireInteger(shard.index, 'shard.index', 1, requireInteger(shard.count, 'shard.count', 1, 0xffff));
  for (const name of ['checksum', 'onProgress', 'onFailure'] as const)
    if (options[name] !== undefined) requireFunction(options[name], name);
  const [corpus, save] = (['corpus', 'save'] as const).map((name) =>
    options[name] === undefined ? undefined : pathOf(options[name], name),
  );
  return runFirmwareFuzzer(pathOf(scenario, 'scenario'), { ...options, corpus, save });
}
