import type { Block, BlockCache, CacheObserver } from '../cache/block-cache';
import { frameOffsetNow } from './assumptions';
import { Batch } from './batch';
import { compile, type Compiler } from './compiler';
import { type RegionHost, Regions } from './regions';

export interface JitTuning {
  /** How often a block runs before it is compiled. */
  readonly hotAfter: number;
  /** A run shorter than this compiles nothing. */
  readonly warmUpInstructions: number;
  /** Uncompiled instructions between two looks at the hot blocks. */
  readonly pauseInstructions?: number;
  /** Uncompiled instructions that pay for the compiling of one. Without it, all hot code is compiled at once. */
  readonly compilePrice?: number;
  /** For those who want to see the plans or the bytes. */
  readonly compiler?: Compiler;
}

export interface InstructionCounts {
  readonly instructionsRun: number;
  readonly compiledInstructions: number;
}

/** Blocks whose counts of runs lie within this many factors of two are equally urgent. */
const TIER_OCTAVES = 2;
/** How much hotter a block must be for a region of its own, once another region has a copy of it. */
const COPY_PENALTY = 2;
/** The compiler is itself slow until V8 has optimised it, so its first instructions cost this many times more. */
const COLD_PRICE = 3;
const COLD_INSTRUCTIONS = 4000;

/** In instructions. V8 copes badly with many small modules, and a large one arrives late. */
const SMALLEST_BATCH = 300;
const LARGEST_BATCH = 8000;
/** The most budget that is saved up. A flat profile's blocks all turn hot at once, and are compiled by degrees. */
const MOST_SAVED = 1500;
/** A batch waits until it can be this share of all that has been compiled. */
const BATCH_SHARE = 0.05;

/** Decides what to compile and when. Nothing here changes a result: regions come and go only between slices. */
export class Jit implements CacheObserver {
  readonly regions: Regions;

  private isEnabled = false;
  private hotBlocks: Block[] = [];
  /** In uncompiled instructions. */
  private nextUpdateAt: number;
  private instructionsPlanned = 0;
  private instructionsForgone = 0;

  constructor(
    private readonly cache: BlockCache,
    host: RegionHost,
    private readonly tuning: JitTuning,
    private readonly onFailure: (reason: string) => void,
  ) {
    this.regions = new Regions(cache, host, (block) => this.arm(block));
    this.nextUpdateAt = tuning.warmUpInstructions;
    cache.observer = this;
  }

  set enabled(enabled: boolean) {
    if (enabled === this.isEnabled) return;
    this.isEnabled = enabled;
    this.hotBlocks = [];
    this.regions.clear();
    for (const block of this.cache.all()) this.arm(block);
  }

  translated(block: Block): void {
    block.setRegion(this.regions.tableIndexOf(block.key));
    this.arm(block);
  }

  hot(block: Block): void {
    if (!this.isEnabled) return;
    block.frameOffset = frameOffsetNow(this.cache.memory);
    this.hotBlocks.push(block);
  }

  /** Called before each slice. */
  update(counts: InstructionCounts): void {
    // Compiled code that runs undisturbed needs no attention.
    if (counts.instructionsRun - counts.compiledInstructions >= this.nextUpdateAt) this.attend(counts);
  }

  private attend({ instructionsRun, compiledInstructions }: InstructionCounts): void {
    const uncompiled = instructionsRun - compiledInstructions;
    const room = this.affordable(uncompiled);
    const enough = Math.min(Math.max(SMALLEST_BATCH, this.instructionsPlanned * BATCH_SHARE), LARGEST_BATCH);
    if (this.hotBlocks.length > 0 && room >= enough) this.compileHotBlocks(instructionsRun, room);
    // The more modules there are, the longer stragglers wait for company.
    const pauses = this.hotBlocks.length > 0 ? 1 : 1 + this.regions.moduleCount;
    this.nextUpdateAt = uncompiled + pauses * (this.tuning.pauseInstructions ?? 0);
  }

  /** Compiling is paid for by the slow running that it ends, so it never takes over a run, however short. */
  private affordable(uncompiled: number): number {
    const { compilePrice } = this.tuning;
    if (!compilePrice) return LARGEST_BATCH;
    const paid = uncompiled / compilePrice;
    const bought = Math.max(paid / COLD_PRICE, paid - (COLD_PRICE - 1) * COLD_INSTRUCTIONS);
    const most = this.hotBlocks.length > 0 ? LARGEST_BATCH : MOST_SAVED;
    this.instructionsForgone = Math.max(this.instructionsForgone, bought - this.instructionsPlanned - most);
    return bought - this.instructionsPlanned - this.instructionsForgone;
  }

  private arm(block: Block): void {
    const { regions, tuning } = this;
    if (!this.isEnabled || block.shape.instructionCount === 0) return block.arm(Infinity);
    // Code that keeps being overwritten has to prove itself for longer each time, and so does a second copy.
    const copyPenalty = regions.hasCovered(block.key) ? Math.min(tuning.hotAfter, COPY_PENALTY) : 1;
    block.arm(tuning.hotAfter * copyPenalty * 4 ** regions.invalidationsOf(block.key));
  }

  private compileHotBlocks(instructions: number, room: number): void {
    const { regions, tuning } = this;
    const batch = new Batch(this.cache, regions, instructions, tuning.hotAfter, room);
    const seeds = this.hotBlocks.filter(({ alive }) => alive).map((block) => ({ block, runs: block.runs }));
    const hottest = seeds.reduce((most, { runs }) => Math.max(most, runs), 0);
    const tier = (runs: number): number => Math.floor(Math.log2(hottest / runs) / TIER_OCTAVES);
    // In the order in which they first ran, a function's entry comes before its loops, and covers them.
    seeds.sort((a, b) => tier(a.runs) - tier(b.runs) || a.block.pointer - b.block.pointer);
    this.hotBlocks = [];
    for (const { block } of seeds) {
      // A block that a region covers needs one of its own only if it stays hot once that region runs.
      if (batch.covers(block)) this.arm(block);
      else if (batch.isFull) this.hotBlocks.push(block);
      else batch.add(block);
    }
    if (batch.plans.length === 0) return;
    this.instructionsPlanned += batch.size;
    try {
      regions.install(batch.reserved, new WebAssembly.Module((tuning.compiler ?? compile)(batch.plans)));
    } catch (error) {
      this.onFailure(String(error));
    }
  }
}
