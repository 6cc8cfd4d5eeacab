// What goes when the power does, beyond what each unit clears at its reset.
import type { CutWrite } from '../chip/lasting/lasting-memory';
import type { MemoryChip } from '../chip/memory/memory-bus';
import type { UnitWithContents } from '../chip/paged-bytes';
import { fillRam } from './ram-fill';
import { statesAtPowerOn } from './snapshot/version-1';
import type { System } from './system';

/** The RAM chips that no battery keeps. */
export const volatileRams = ({ memory, config }: System): MemoryChip[] =>
  memory.chips.filter((_, index) => {
    const spec = config.board.spec.memories[index];
    return spec.kind === 'ram' && !spec.battery;
  });

/** Returns the writes that it broke off. */
export function losePower(system: System, seed: number): CutWrite[] {
  const { context, memory, cache, config } = system;
  const cut = context.lasting.cut(seed);
  const rams = volatileRams(system);
  for (const { base, bytes, loaded } of rams) {
    bytes.fill(0);
    cache.invalidate(base, base + bytes.length);
    Object.assign(loaded, { start: bytes.length, end: 0 });
  }
  fillRam(memory, config.ramFill ?? 'zero', rams);
  const fresh = statesAtPowerOn(system);
  for (const [name, unit] of context.units as Map<string, UnitWithContents>) {
    if (!unit.volatile) continue;
    unit.contents?.erase();
    unit.state = fresh[name];
    unit.restored?.();
  }
  return cut;
}
