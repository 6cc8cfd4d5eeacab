import { METER_SHIFT, PROBE_EDGES, PROBES, SLICE_TAIL, TRANSLATE_AFTER } from '../../../as-core/layout';
import type { BlockCache } from '../../../translator/cache/block-cache';
import { CodeStore } from '../../../translator/jit/code-store';
import { Jit, type JitTuning } from '../../../translator/jit/jit';
import type { Core } from '../../chip/cpu/core';
import type { Engine } from './runner';

export const ENGINE_NAMES = ['interpreter', 'blocks', 'jit'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

/** When each tier takes over. Tests and the fuzzer lower these, so that short programs reach every tier. */
export interface Tuning extends JitTuning {
  /** How often an address is interpreted before it gets a block. */
  readonly translateAfter: number;
  /** How many clocks at the end of a slice are left to the block runner. */
  readonly tailClocks?: number;
  /** The end of the block arena, if it is to be smaller than its room. */
  readonly arenaEnd?: number;
}

export const DEFAULT_TUNING: Tuning = {
  translateAfter: 8,
  hotAfter: 1500,
  tailClocks: 32,
  pauseInstructions: 64_000,
  compilePrice: 500,
  warmUpInstructions: 2_000_000,
  sketchFrom: 16_000,
  store: new CodeStore(),
};

/** The three engines behind one switch, which may be moved between slices. */
export class Engines implements Engine {
  readonly jit: Jit;
  private selected: EngineName = 'interpreter';

  constructor(
    private readonly core: Core,
    private readonly cache: BlockCache,
    tuning: Tuning,
    onCompilerFailure: (reason: string) => void,
  ) {
    core.memory.set(TRANSLATE_AFTER, tuning.translateAfter);
    core.memory.set(SLICE_TAIL, (tuning.tailClocks ?? 0) << METER_SHIFT);
    this.jit = new Jit(cache, core, tuning, (reason) => {
      this.name = 'blocks';
      onCompilerFailure(reason);
    });
  }

  get name(): EngineName {
    return this.selected;
  }

  set name(name: EngineName) {
    this.selected = name;
    this.jit.enabled = name === 'jit' && (this.core.memory.get(PROBES) & ~PROBE_EDGES) === 0;
  }

  /** Turns some of the core's probes on. Returns the function that turns them off. */
  probe(probes: number): () => void {
    const { memory } = this.core;
    const change = (to: number): void => {
      this.jit.enabled = false;
      memory.set(PROBES, to);
      // The arena is used again only by the next block, so this is safe from a callback too.
      this.cache.evictAll();
      this.core.shortenSlice(0);
      this.name = this.selected;
    };
    change(memory.get(PROBES) | probes);
    return () => change(memory.get(PROBES) & ~probes);
  }

  runSlice(): void {
    const { core } = this;
    if (this.selected === 'interpreter') return core.exports.runInterpreter();
    if (this.selected === 'jit') this.jit.update(core);
    core.exports.runBlocks();
  }
}
