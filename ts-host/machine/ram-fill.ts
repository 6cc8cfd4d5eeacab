import type { MemoryBus, MemoryChip } from '../chip/memory/memory-bus';
import { refuse } from '../common/arguments';
import { noiseFrom } from '../common/noise';

/** A byte, or noise. `random:SEED` gives other noise than `random`, and each repeats from run to run. */
export type RamFill = 'zero' | 'random' | `random:${number}` | number;

const RANDOM = /^random(?::(\d{1,9}))?$/;

export const isRamFill = (fill: unknown): fill is RamFill =>
  typeof fill === 'number'
    ? Number.isInteger(fill) && fill >= 0 && fill <= 0xff
    : fill === 'zero' || (typeof fill === 'string' && RANDOM.test(fill));

/** What RAM holds at power-on. It does not count as written, and the chips must be zero. */
export function fillRam({ chips }: MemoryBus, fill: RamFill, only: readonly MemoryChip[] = chips): void {
  if (!isRamFill(fill)) refuse('ramFill', '"zero", "random", "random:SEED" or a byte', fill);
  if (fill === 'zero') return;
  const noise = noiseFrom(typeof fill === 'string' ? Number(RANDOM.exec(fill)![1] ?? 0) : 0);
  for (const { wiring, bytes } of only) {
    if (wiring.kind !== 'ram') continue;
    if (typeof fill === 'number') bytes.fill(fill);
    else for (let at = 0; at < bytes.length; at++) bytes[at] = noise();
  }
}
