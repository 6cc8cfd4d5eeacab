import { PROBE_EDGES, PROBES } from '../../as-core/layout';
import type { Block, BlockCache } from '../cache/block-cache';
import { NO_ASSUMPTIONS, memoryMapNow } from './assumptions';
import { Origin } from './code-store';
import type { Assumptions, RegionPlan } from './plan';
import { type Budget, Planner } from './planner';
import type { Regions } from './regions';

/** Where the time is spread over much code, copies of it cost more in caches and compiling than they save. */
const FOCUSED: Budget = { instructions: 1200, inlineInstructions: 400 };
const SPREAD: Budget = { instructions: 600, inlineInstructions: 24 };
/** An entry is in focus if it has run at least once in this many instructions. */
const FOCUS = 4000;
/** In bytes of firmware. With more than this compiled, a region out of focus ends where another starts. */
const MUCH_CODE = 8000;

export interface BatchTerms extends Pick<RegionPlan, 'clocksPerCheck'> {
  readonly instructionsSoFar: number;
  readonly hotAfter: number;
  /** In instructions. */
  readonly room: number;
}

/** The regions that go into one module. */
export class Batch {
  readonly plans: RegionPlan[] = [];
  readonly sources: { key: number; origin: Origin }[] = [];
  /** In instructions. */
  size = 0;

  private readonly planner: Planner;
  private readonly memoryMap: Omit<Assumptions, 'frameOffset'>;
  private readonly covered = new Set<Block>();
  private readonly entries = new Set<number>();

  constructor(
    private readonly cache: BlockCache,
    private readonly regions: Regions,
    private readonly terms: BatchTerms,
  ) {
    this.planner = new Planner(cache);
    this.memoryMap = memoryMapNow(cache.memory);
  }

  get isFull(): boolean {
    return this.size >= this.terms.room;
  }

  covers(block: Block): boolean {
    return this.covered.has(block);
  }

  /** Plans a region at the block, and at the warm blocks that this leads on to. */
  add(seed: Block): void {
    for (const entries = [seed]; entries.length > 0 && !this.isFull;) {
      const entry = entries.pop()!;
      if (this.hasRegion(entry.key) || entry.shape.instructionCount === 0) continue;
      entries.push(...this.plan(entry).filter(({ runs }) => 4 * runs >= this.terms.hotAfter));
    }
  }

  /** Each failure of a region's assumptions or bytes has it planned with fewer. */
  private assumptionsFor({ key, frameOffset }: Block): Assumptions {
    const failures = this.regions.invalidationsOf(key);
    if (failures > 1) return NO_ASSUMPTIONS;
    return {
      ...this.memoryMap,
      frameOffset,
      pageDeltas: failures === 0 ? this.memoryMap.pageDeltas : null,
    };
  }

  private hasRegion(key: number): boolean {
    return this.entries.has(key) || this.regions.has(key);
  }

  private plan(entry: Block): readonly Block[] {
    const { regions } = this;
    const budget = entry.runs * FOCUS > this.terms.instructionsSoFar ? FOCUSED : SPREAD;
    // A second way into compiled code, such as where an interrupt returns, need only lead to the first.
    const avoidsCopies = budget === SPREAD && regions.codeSize > MUCH_CODE;
    const joinsOthers = avoidsCopies || this.covered.has(entry) || regions.hasCovered(entry.key);
    const { planned, blocks, exits } = this.planner.plan(
      entry,
      budget,
      ({ key }) => joinsOthers && this.hasRegion(key),
    );
    const assumptions = this.assumptionsFor(entry);
    this.entries.add(entry.key);
    this.sources.push({ key: entry.key, origin: new Origin(this.cache.memory, planned) });
    const countsEdges = (this.cache.memory.get(PROBES) & PROBE_EDGES) !== 0;
    this.plans.push({ blocks: planned, assumptions, clocksPerCheck: this.terms.clocksPerCheck, countsEdges });
    for (const block of blocks) {
      this.covered.add(block);
      this.size += block.shape.instructionCount;
    }
    return exits;
  }
}
