import * as L from '../../as-core/layout';
import type { Block, BlockCache } from '../cache/block-cache';
import type { Dependent } from '../cache/code-index';
import { hashOfKey, locationOfKey } from '../cache/keys';
import type { CoreCall } from './wasm/module';

/** Past either of these, all compiled code is dropped, and what is still hot is compiled again. */
const MAX_TABLE_SIZE = 0xffff;
const MAX_MODULES = 400;
const MAX_PENALTY = 8;
/** A region that finds its assumptions broken this often is planned again. */
const MAX_REFUSALS = 200;

/** The core that regions run in. */
export interface RegionHost {
  readonly table: WebAssembly.Table;
  readonly exports: Record<CoreCall, (...operands: number[]) => number>;
}

export class Region implements Dependent {
  alive = true;
  /** 0 until it has been compiled. */
  tableIndex = 0;
  refusals = 0;

  constructor(
    readonly key: number,
    readonly invalidate: () => void,
  ) {}
}

/** The compiled regions of one machine, from their plan to their end. */
export class Regions {
  private readonly byKey = new Map<number, Region>();
  private readonly invalidations = new Map<number, number>();
  private tableSize = 1;
  moduleCount = 0;

  constructor(
    private readonly cache: BlockCache,
    private readonly host: RegionHost,
    private readonly arm: (block: Block) => void,
  ) {}

  has(key: number): boolean {
    return this.byKey.has(key);
  }

  tableIndexOf(key: number): number {
    return this.byKey.get(key)?.tableIndex ?? 0;
  }

  invalidationsOf(key: number): number {
    return this.invalidations.get(key) ?? 0;
  }

  /** Whether a region has held this code before, though not as its entry. */
  hasCovered(key: number): boolean {
    return this.cache.memory.isMarked(locationOfKey(key), L.MARK_COMPILED);
  }

  refused(key: number): void {
    const region = this.byKey.get(key);
    if (region && ++region.refusals === MAX_REFUSALS) region.invalidate();
  }

  /** From now on a write to any of the blocks ends the region. */
  reserve(blocks: readonly Block[]): Region {
    const { key } = blocks[0];
    const region: Region = new Region(key, () => {
      this.invalidations.set(key, Math.min(this.invalidationsOf(key) + 1, MAX_PENALTY));
      this.drop(region);
    });
    this.byKey.set(key, region);
    for (const block of new Set(blocks)) {
      const start = locationOfKey(block.key);
      this.cache.dependOn(start, block.shape.length, region);
      this.cache.memory.mark(start, start + block.shape.length, L.MARK_COMPILED);
    }
    return region;
  }

  install(regions: readonly Region[], module: WebAssembly.Module): void {
    const { host, cache } = this;
    const { table } = host;
    if (this.tableSize + regions.length > MAX_TABLE_SIZE || this.moduleCount >= MAX_MODULES) {
      this.clear();
      for (const block of cache.all()) this.arm(block);
      return;
    }
    const needed = this.tableSize + regions.length;
    if (needed > table.length) table.grow(Math.min(2 * needed, MAX_TABLE_SIZE) - table.length);
    const imports = { env: { memory: cache.memory.wasm, table }, core: host.exports };
    const { exports } = new WebAssembly.Instance(module, imports);
    this.moduleCount++;
    regions.forEach((region, index) => {
      region.tableIndex = this.tableSize++;
      table.set(region.tableIndex, exports[index]);
      cache.find(region.key)?.setRegion(region.tableIndex);
      cache.memory.set(slotOf(region.key), region.key);
      cache.memory.set(slotOf(region.key) + 4, region.tableIndex);
    });
  }

  clear(): void {
    for (const region of this.byKey.values()) this.drop(region);
    for (let index = 1; index < this.tableSize; index++) this.host.table.set(index, null);
    this.tableSize = 1;
    this.moduleCount = 0;
    this.cache.forgetDead();
  }

  private drop(region: Region): void {
    const { memory } = this.cache;
    region.alive = false;
    this.byKey.delete(region.key);
    // No mapping has every bit set, so this key matches nothing.
    if (memory.get(slotOf(region.key)) === region.key) memory.set(slotOf(region.key), -1);
    const entry = this.cache.find(region.key);
    entry?.setRegion(0);
    if (entry) this.arm(entry);
  }
}

const slotOf = (key: number): number => L.REGION_SLOTS + 8 * hashOfKey(key);
