// Compiled code outlives its machine. Any other that holds the same bytes in the same place may run it.
import * as L from '../../as-core/layout';
import type { CoreMemory } from '../cache/core-memory';
import { locationOfKey } from '../cache/keys';
import type { PlannedBlock } from './plan';

/** In bytes of Wasm. V8's machine code for them takes two to three times that. */
const STORE_CAPACITY = 8 << 20;
/** Programs that start at the same address would otherwise make each look-up slower. */
const MOST_PER_KEY = 8;

/** All that a region's code was made from, besides what it checks for itself as it runs. */
export class Origin {
  /** The start and the end in Wasm memory of each run of code. */
  readonly spans: number[] = [];
  private readonly bytes: Uint8Array;
  /** Whether a breakpoint follows each run. Code stops short of one, and of a privileged instruction before it. */
  private readonly endsAtBreak: boolean[] = [];
  private readonly is3000A: number;
  private readonly probes: number;

  constructor(memory: CoreMemory, blocks: readonly PlannedBlock[]) {
    const { spans } = this;
    const sorted = blocks.toSorted((a, b) => locationOfKey(a.key) - locationOfKey(b.key));
    for (const { key, bytes } of sorted) {
      const start = locationOfKey(key);
      const last = spans.length - 1;
      if (last > 0 && start <= spans[last]) spans[last] = Math.max(spans[last], start + bytes.length);
      else spans.push(start, start + bytes.length);
    }
    let length = 0;
    for (let i = 0; i < spans.length; i += 2) length += spans[i + 1] - spans[i];
    this.bytes = new Uint8Array(length);
    for (let i = 0, to = 0; i < spans.length; i += 2) {
      for (let at = spans[i]; at < spans[i + 1]; at++) this.bytes[to++] = memory.u8[at];
      this.endsAtBreak.push(memory.isMarked(spans[i + 1], L.MARK_BREAK));
    }
    this.is3000A = memory.get(L.IS_3000A);
    this.probes = memory.get(L.PROBES);
  }

  isIn(memory: CoreMemory): boolean {
    const { spans, bytes } = this;
    const { u8 } = memory;
    if (memory.get(L.IS_3000A) !== this.is3000A || memory.get(L.PROBES) !== this.probes) return false;
    for (let i = 0, from = 0; i < spans.length; i += 2) {
      const end = spans[i + 1];
      for (let at = spans[i]; at < end; at++)
        if (u8[at] !== bytes[from++] || u8[at + L.MARKS] & L.MARK_BREAK) return false;
      if (memory.isMarked(end, L.MARK_BREAK) !== this.endsAtBreak[i >> 1]) return false;
    }
    return true;
  }
}

export interface StoredRegion {
  readonly key: number;
  readonly origin: Origin;
  readonly module: StoredModule;
  /** Its place in that module. */
  readonly index: number;
  /** Set once its assumptions have kept failing, so that no machine takes it up again. */
  retired: boolean;
}

export interface StoredModule {
  readonly wasm: WebAssembly.Module;
  readonly size: number;
  readonly regions: StoredRegion[];
  /** How many machines have taken it up. */
  users: number;
}

/** Keeps modules up to a size, and drops the one that has been unused for longest. */
export class CodeStore {
  /** In bytes of Wasm. */
  size = 0;

  /** The newest first. */
  private readonly byKey = new Map<number, StoredRegion[]>();
  /** In the order of their last use. */
  private readonly modules = new Set<StoredModule>();

  constructor(private readonly capacity = STORE_CAPACITY) {}

  /** `sources` are in the order of the module's functions. */
  add(bytes: Uint8Array<ArrayBuffer>, sources: readonly { key: number; origin: Origin }[]): StoredModule {
    const module: StoredModule = {
      wasm: new WebAssembly.Module(bytes),
      size: bytes.length,
      regions: [],
      users: 0,
    };
    sources.forEach(({ key, origin }, index) => {
      const region = { key, origin, module, index, retired: false };
      module.regions.push(region);
      this.byKey.set(key, [region, ...(this.byKey.get(key) ?? [])].slice(0, MOST_PER_KEY));
    });
    this.modules.add(module);
    this.size += module.size;
    for (const oldest of this.modules) if (this.size > this.capacity) this.remove(oldest);
    return module;
  }

  /** A region that starts at that key, and was made from what this memory holds. */
  find(key: number, memory: CoreMemory): StoredRegion | undefined {
    const region = this.byKey.get(key)?.find(({ retired, origin }) => !retired && origin.isIn(memory));
    if (region && this.modules.delete(region.module)) this.modules.add(region.module);
    return region;
  }

  private remove(module: StoredModule): void {
    this.modules.delete(module);
    this.size -= module.size;
    for (const { key } of module.regions) {
      const others = this.byKey.get(key)?.filter((region) => region.module !== module) ?? [];
      if (others.length > 0) this.byKey.set(key, others);
      else this.byKey.delete(key);
    }
  }
}
