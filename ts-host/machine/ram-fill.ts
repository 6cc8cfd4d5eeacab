import type { MemoryBus } from '../chip/memory/memory-bus';
import { refuse } from '../common/arguments';

/** A byte, or noise. `random:SEED` gives other noise than `random`, and each repeats from run to run. */
export type RamFill = 'zero' | 'random' | `random:${number}` | number;

const RANDOM = /^random(?::(\d{1,9}))?$/;
const GOLDEN_RATIO = 0x9e3779b9;

export const isRamFill = (fill: unknown): fill is RamFill =>
  typeof fill === 'number'
    ? Number.isInteger(fill) && fill >= 0 && fill <= 0xff
    : fill === 'zero' || (typeof fill === 'string' && RANDOM.test(fill));

/** MurmurHash3's last step, which makes noise of a counter. */
function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/** What RAM holds at power-on. It does not count as written. */
export function fillRam({ chips }: MemoryBus, fill: RamFill): void {
  if (!isRamFill(fill)) refuse('ramFill', '"zero", "random", "random:SEED" or a byte', fill);
  if (fill === 'zero') return;
  let counter = typeof fill === 'string' ? scramble(Number(RANDOM.exec(fill)![1] ?? 0)) : 0;
  for (const { wiring, bytes } of chips) {
    if (wiring.kind !== 'ram') continue;
    if (typeof fill === 'number') bytes.fill(fill);
    else
      for (let at = 0; at < bytes.length; at++)
        bytes[at] = scramble((counter = (counter + GOLDEN_RATIO) | 0));
  }
}
