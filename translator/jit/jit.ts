import { SKETCH_REACH, USUAL_DEMAND } from '../../as-core/layout';
import type { Block, BlockCache, CacheObserver } from '../cache/block-cache';
import { frameOffsetNow } from './assumptions';
import { Batch } from './batch';
import { type BudgetTuning, CompileBudget } from './budget';
import { CodeStore, type StoredRegion } from './code-store';
import { compile, type Compiler } from './compiler';
import { type RegionHost, Regions } from './regions';

export interface JitTuning extends BudgetTuning {
  /** A run shorter than this compiles nothing. */
  readonly warmUpInstructions: number;
  /** Uncompiled instructions between two looks at the hot blocks. */
  readonly pauseInstructions?: number;
  /** With this many bytes of firmware compiled, what runs around an interrupt is sketched: see as-core/sketch.ts. */
  readonly sketchFrom?: number;
  /** In place of the JIT's own choice. */
  readonly clocksPerCheck?: number;
  /** @internal Shared with other machines. Without it, the machine has its own. */
  readonly store?: CodeStore;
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
/** In instructions. Code that has met no region by then is counted in blocks, and may get one. */
const MOST_SKETCHED = 48;
/** In instructions. Where slices are this long, a flat profile's regions check the meter less often. */
const LONG_SLICE = 10_000;

/** Decides what to compile and when. Nothing here changes a result: no region comes while another runs. */
export class Jit implements CacheObserver {
  readonly regions: Regions;

  private isEnabled = false;
  private hotBlocks: Block[] = [];
  /** In uncompiled instructions. */
  private nextUpdateAt: number;
  private slices = 0;
  private readonly budget: CompileBudget;
  private readonly store: CodeStore;

  constructor(
    private readonly cache: BlockCache,
    host: RegionHost,
    private readonly tuning: JitTuning,
    private readonly onFailure: (reason: string) => void,
  ) {
    this.regions = new Regions(cache, host, (block) => this.arm(block));
    this.budget = new CompileBudget(tuning);
    this.store = tuning.store ?? new CodeStore();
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
    if (this.isEnabled) this.takeUpStored(block);
  }

  hot(block: Block): void {
    if (!this.isEnabled || this.takeUpStored(block)) return;
    block.frameOffset = frameOffsetNow(this.cache.memory);
    this.hotBlocks.push(block);
  }

  /** Called before each slice. */
  update(counts: InstructionCounts): void {
    this.slices++;
    // Compiled code that runs undisturbed needs no attention.
    if (counts.instructionsRun - counts.compiledInstructions >= this.nextUpdateAt) this.attend(counts);
  }

  private attend({ instructionsRun, compiledInstructions }: InstructionCounts): void {
    const { budget } = this;
    const uncompiled = instructionsRun - compiledInstructions;
    if (budget.earn(instructionsRun, uncompiled, this.hotBlocks.length > 0)) this.hurryAll();
    if (this.hotBlocks.length > 0 && budget.room > 0) this.compileHotBlocks(instructionsRun);
    // The more modules there are, the longer stragglers wait for company.
    const pauses = this.hotBlocks.length > 0 ? 1 : 1 + this.regions.moduleCount;
    this.nextUpdateAt = uncompiled + pauses * (this.tuning.pauseInstructions ?? 0);
  }

  private hurryAll(): void {
    for (const block of this.cache.all()) block.hurry(this.runsToHeat(block));
  }

  private arm(block: Block): void {
    block.arm(this.runsToHeat(block));
  }

  private runsToHeat(block: Block): number {
    const { regions } = this;
    const { hotAfter } = this.budget;
    if (!this.isEnabled || block.shape.instructionCount === 0) return Infinity;
    // Code that keeps being overwritten has to prove itself for longer each time, and so does a second copy.
    const copyPenalty = regions.hasCovered(block.key) ? Math.min(hotAfter, COPY_PENALTY) : 1;
    return hotAfter * copyPenalty * 4 ** regions.invalidationsOf(block.key);
  }

  /** Returns whether the block has a region now. */
  private takeUpStored({ key }: Block): boolean {
    if (this.regions.has(key)) return true;
    const stored = this.store.find(key, this.cache.memory);
    if (stored) this.attempt(() => this.install(stored));
    return stored !== undefined;
  }

  private compileHotBlocks(instructionsSoFar: number): void {
    const { regions, budget, tuning } = this;
    const { hotAfter, room } = budget;
    // Each check is a way out, and so costs compiling. Fewer leave more to the block runner as each slice ends.
    const isSeldomCut = budget.isFlat && instructionsSoFar > LONG_SLICE * this.slices;
    const clocksPerCheck = tuning.clocksPerCheck ?? (isSeldomCut ? 4 : 1) * USUAL_DEMAND;
    const batch = new Batch(this.cache, regions, { instructionsSoFar, hotAfter, room, clocksPerCheck });
    const seeds = this.hotBlocks.filter(({ alive }) => alive).map((block) => ({ block, runs: block.runs }));
    const hottest = seeds.reduce((most, { runs }) => Math.max(most, runs), 0);
    const tier = (runs: number): number => Math.floor(Math.log2(hottest / runs) / TIER_OCTAVES);
    const ranked = seeds.map(({ block, runs }) => ({ block, tier: tier(runs) }));
    // In the order in which they first ran, a function's entry comes before its loops, and covers them.
    ranked.sort((a, b) => a.tier - b.tier || a.block.pointer - b.block.pointer);
    this.hotBlocks = [];
    for (const { block } of ranked) {
      // A block that a region covers needs one of its own only if it stays hot once that region runs.
      if (batch.covers(block)) this.arm(block);
      else if (batch.isFull) this.hotBlocks.push(block);
      else batch.add(block);
    }
    if (batch.plans.length === 0) return;
    budget.spend(batch.size);
    this.attempt(() => {
      const module = this.store.add((tuning.compiler ?? compile)(batch.plans), batch.sources);
      this.install(module.regions[0]);
    });
  }

  private install(code: StoredRegion): void {
    const { regions, tuning } = this;
    regions.install(code);
    if (this.budget.noteUsers(code.module.users)) {
      this.hurryAll();
      // This is no short run, but one of many.
      this.nextUpdateAt = 0;
    }
    if (regions.codeSize >= (tuning.sketchFrom ?? Infinity))
      this.cache.memory.set(SKETCH_REACH, MOST_SKETCHED);
  }

  /** A browser's policy may forbid compiling, and memory may run out. */
  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.onFailure(String(error));
    }
  }
}
