// What goes when the power does, beyond what each unit clears at its reset.
import type { BlockCache } from '../../translator/cache/block-cache';
import type { Board } from '../boards/board';
import type { CutWrite } from '../chip/lasting/lasting-memory';
import type { MemoryBus, MemoryChip } from '../chip/memory/memory-bus';
import type { UnitWithContents } from '../chip/paged-bytes';
import type { ChipContext } from '../chip/unit';
import { fillRam, type RamFill } from './ram-fill';

interface PoweredParts {
  readonly context: ChipContext;
  readonly memory: MemoryBus;
  readonly cache: BlockCache;
  readonly config: { readonly board: Board; readonly ramFill?: RamFill };
}

/** The RAM chips that no battery keeps. */
export const volatileRams = ({ memory, config }: PoweredParts): MemoryChip[] =>
  memory.chips.filter((_, index) => {
    const spec = config.board.spec.memories[index];
    return spec.kind === 'ram' && !spec.battery;
  });

/** Returns the writes that it broke off. */
export function losePower(system: PoweredParts, seed: number): CutWrite[] {
  const { context, memory, cache, config } = system;
  const cut = context.lasting.cut(seed);
  const rams = volatileRams(system);
  for (const { base, bytes, loaded } of rams) {
    bytes.fill(0);
    cache.invalidate(base, base + bytes.length);
    Object.assign(loaded, { start: bytes.length, end: 0 });
  }
  fillRam(memory, config.ramFill ?? 'zero', rams);
  const fresh = context.statesAtPowerOn();
  for (const [name, unit] of context.units as Map<string, UnitWithContents>) {
    if (!unit.volatile) continue;
    unit.contents?.erase();
    unit.state = fresh[name];
    unit.restored?.();
  }
  return cut;
}
