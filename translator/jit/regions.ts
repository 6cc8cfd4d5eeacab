import * as L from '../../as-core/layout';
import type { Block, BlockCache } from '../cache/block-cache';
import type { Dependent } from '../cache/code-index';
import { hashOfKey, locationOfKey } from '../cache/keys';
import type { StoredModule, StoredRegion } from './code-store';
import type { CoreCall } from './wasm/module';

/** Past either of these, all compiled code is dropped, and what is still hot is taken up or compiled again. */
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

class Region implements Dependent {
  alive = true;
  refusals = 0;

  constructor(
    private readonly owner: Regions,
    readonly code: StoredRegion,
    readonly tableIndex: number,
  ) {}

  invalidate(): void {
    this.owner.fail(this);
  }
}

/** The compiled regions that one machine runs. */
export class Regions {
  private readonly byKey = new Map<number, Region>();
  private readonly invalidations = new Map<number, number>();
  /** Where each module's functions start in the table. */
  private readonly bases = new Map<StoredModule, number>();
  private tableSize = 1;
  /** The bytes of firmware in all that have been put to work. */
  codeSize = 0;

  constructor(
    private readonly cache: BlockCache,
    private readonly host: RegionHost,
    private readonly arm: (block: Block) => void,
  ) {}

  get moduleCount(): number {
    return this.bases.size;
  }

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
    if (!region || ++region.refusals < MAX_REFUSALS) return;
    region.code.retired = true;
    this.fail(region);
  }

  /** Puts a region to work whose origin is in memory. The rest of its module will most likely be wanted too. */
  install(code: StoredRegion): void {
    const { module } = code;
    const isNew = !this.bases.has(module);
    const base = this.bases.get(module) ?? this.instantiate(module);
    this.activate(code, base);
    if (!isNew) return;
    for (const other of module.regions)
      if (!other.retired && !this.has(other.key) && other.origin.isIn(this.cache.memory))
        this.activate(other, base);
  }

  fail(region: Region): void {
    const { key } = region.code;
    this.invalidations.set(key, Math.min(this.invalidationsOf(key) + 1, MAX_PENALTY));
    this.drop(region);
  }

  clear(): void {
    for (const region of this.byKey.values()) this.drop(region);
    for (let index = 1; index < this.tableSize; index++) this.host.table.set(index, null);
    this.tableSize = 1;
    this.codeSize = 0;
    this.cache.memory.set(L.SKETCH_REACH, 0);
    this.bases.clear();
    this.cache.forgetDead();
  }

  private instantiate(module: StoredModule): number {
    const { table, exports } = this.host;
    const { length } = module.regions;
    if (this.tableSize + length > MAX_TABLE_SIZE || this.moduleCount >= MAX_MODULES) {
      this.clear();
      for (const block of this.cache.all()) this.arm(block);
    }
    const base = this.tableSize;
    if (base + length > table.length)
      table.grow(Math.min(2 * (base + length), MAX_TABLE_SIZE) - table.length);
    // The module puts its own functions in the table.
    new WebAssembly.Instance(module.wasm, {
      env: { memory: this.cache.memory.wasm, table, base },
      core: exports,
    });
    this.tableSize += length;
    this.bases.set(module, base);
    module.users++;
    return base;
  }

  /** From now on a write to any of its bytes ends the region. */
  private activate(code: StoredRegion, base: number): void {
    const { cache } = this;
    const { key, origin, index } = code;
    const region = new Region(this, code, base + index);
    this.byKey.set(key, region);
    const { spans } = origin;
    for (let i = 0; i < spans.length; i += 2) {
      cache.dependOn(spans[i], spans[i + 1], region, L.MARK_COMPILED);
      this.codeSize += spans[i + 1] - spans[i];
    }
    cache.memory.mark(locationOfKey(key), locationOfKey(key) + 1, L.MARK_ENTRY);
    cache.find(key)?.setRegion(region.tableIndex);
    cache.memory.set(slotOf(key), key);
    cache.memory.set(slotOf(key) + 4, region.tableIndex);
  }

  private drop(region: Region): void {
    const { memory } = this.cache;
    const { key } = region.code;
    region.alive = false;
    this.byKey.delete(key);
    // No mapping has every bit set, so this key matches nothing.
    if (memory.get(slotOf(key)) === key) memory.set(slotOf(key), -1);
    const entry = this.cache.find(key);
    entry?.setRegion(0);
    if (entry) this.arm(entry);
  }
}

const slotOf = (key: number): number => L.REGION_SLOTS + 8 * hashOfKey(key);
