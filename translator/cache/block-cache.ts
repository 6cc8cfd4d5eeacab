import * as L from '../../as-core/layout';
import { type BlockShape, buildBlock, MAX_BLOCK_SIZE } from './block-builder';
import { CodeIndex, type Dependent } from './code-index';
import type { CoreMemory } from './core-memory';
import { hashOfKey, locationOfKey } from './keys';

/** A byte of code that firmware has rewritten this often is left to the interpreter... */
const VOLATILE_AFTER = 4;
/** ...until its block has run this often, and it gets another chance. */
const VOLATILE_RETRY_RUNS = 50_000;
const NEVER = 0x7fffffff;

/** What the compiler's side wants to know and to say. */
export interface CacheObserver {
  /** A new block. The observer may set its region, and arm it. */
  translated(block: Block): void;
  hot(block: Block): void;
}

export class Block implements Dependent {
  alive = true;
  /** IX - SP when it last became hot, if IX then looked like a frame pointer. */
  frameOffset: number | null = null;
  private runsWhenArmed = 0;
  private armedWith = 0;

  constructor(
    private readonly cache: BlockCache,
    readonly key: number,
    readonly pointer: number,
    readonly shape: BlockShape,
  ) {}

  /** How often the block runner has entered it. Runs as compiled code are not counted. */
  get runs(): number {
    return (
      this.runsWhenArmed + ((this.armedWith - this.cache.memory.get(this.pointer + L.BLOCK_COUNTDOWN)) >>> 0)
    );
  }

  /** Has the block reported as hot after that many more runs. */
  arm(runs: number): void {
    this.runsWhenArmed = this.runs;
    this.armedWith = this.shape.endsInVolatile ? VOLATILE_RETRY_RUNS : Math.min(runs, NEVER);
    this.cache.memory.set(this.pointer + L.BLOCK_COUNTDOWN, this.armedWith);
  }

  /** As if it had been armed for that many runs, unless it waits for nothing. */
  hurry(runs: number): void {
    if (this.armedWith === NEVER || runs >= this.armedWith || this.shape.endsInVolatile) return;
    this.arm(Math.max(1, runs - (this.runs - this.runsWhenArmed)));
  }

  setRegion(tableIndex: number): void {
    this.cache.memory.u16[(this.pointer + L.BLOCK_REGION) >> 1] = tableIndex;
  }

  invalidate(): void {
    this.cache.remove(this);
  }
}

/** Decoded basic blocks, found by key, and dropped when a byte that they were made from changes. */
export class BlockCache {
  observer: CacheObserver | null = null;

  private readonly blocks = new Map<number, Block>();
  private readonly index = new CodeIndex();
  private readonly rewrites = new Map<number, number>();
  private arenaNext = L.ARENA;
  private refusals = 0;

  constructor(
    readonly memory: CoreMemory,
    private readonly arenaEnd = L.ARENA_END,
  ) {}

  find(key: number): Block | undefined {
    return this.blocks.get(key);
  }

  all(): Iterable<Block> {
    return this.blocks.values();
  }

  forgetDead(): void {
    this.index.dropDead();
  }

  /** Returns the block's address in the arena, or 0. */
  translate(key: number): number {
    if (this.arenaNext + MAX_BLOCK_SIZE > this.arenaEnd) {
      // Code that is larger than the arena runs faster with a part interpreted than with all decoded over and over.
      if (++this.refusals < this.blocks.size) return 0;
      this.evictAll();
    }
    const { memory, arenaNext: pointer } = this;
    const shape = buildBlock(memory, key, pointer, this);
    this.arenaNext = shape.arenaEnd;

    memory.set(pointer + L.BLOCK_KEY, key);
    memory.set(pointer + L.BLOCK_CHAIN, memory.get(bucketOf(key)));
    memory.set(pointer + L.BLOCK_COUNTDOWN, 0);
    memory.set(bucketOf(key), pointer);

    const block = new Block(this, key, pointer, shape);
    block.setRegion(0);
    block.arm(NEVER);
    this.blocks.set(key, block);
    // A block that only says "interpret" is right whatever the bytes, but should not outlive them.
    const leading = shape.length === 0 && !shape.endsInVolatile ? 1 : 0;
    const start = locationOfKey(key);
    this.dependOn(start, start + shape.length + leading, block);
    this.observer?.translated(block);
    return pointer;
  }

  dependOn(start: number, end: number, dependent: Dependent, furtherMarks = 0): void {
    if (end === start) return;
    this.index.add(start, end, dependent);
    this.memory.mark(start, end, L.MARK_CODE | furtherMarks);
  }

  /** Called by the core when a block's countdown has run out. */
  countdownEnded(pointer: number): void {
    const block = this.blocks.get(this.memory.get(pointer + L.BLOCK_KEY))!;
    const { endsInVolatile, interpreted, length } = block.shape;
    if (!endsInVolatile) {
      block.arm(NEVER);
      this.observer?.hot(block);
      return;
    }
    const start = locationOfKey(block.key) + length;
    for (let at = start; at < start + interpreted!.length; at++) this.rewrites.delete(at);
    // The core is about to run it, which is safe: the arena is only reused by `translate`.
    this.remove(block);
  }

  /** For a change from outside: the host, the debugger, flash programming, a snapshot. */
  invalidate(start: number, end: number): void {
    this.index.invalidate(start, end);
    this.memory.unmark(start, end, L.MARK_CODE);
  }

  /** For a byte that firmware has changed. */
  rewritten(address: number): void {
    if (!this.memory.isMarked(address, L.MARK_CODE)) return;
    this.memory.unmark(address, address + 1, L.MARK_CODE);
    if (this.index.invalidate(address, address + 1))
      this.rewrites.set(address, (this.rewrites.get(address) ?? 0) + 1);
  }

  remove(block: Block): void {
    const { memory } = this;
    let link = bucketOf(block.key);
    while (memory.get(link) !== block.pointer) link = memory.get(link) + L.BLOCK_CHAIN;
    memory.set(link, memory.get(block.pointer + L.BLOCK_CHAIN));
    this.blocks.delete(block.key);
    block.alive = false;
  }

  /** Blocks are cheap to make again, and compiled regions outlive them. */
  evictAll(): void {
    for (const block of this.blocks.values()) this.remove(block);
    this.forgetDead();
    this.arenaNext = L.ARENA;
    this.refusals = 0;
  }

  isVolatile(start: number, end: number): boolean {
    if (this.rewrites.size === 0) return false;
    for (let at = start; at < end; at++) if ((this.rewrites.get(at) ?? 0) >= VOLATILE_AFTER) return true;
    return false;
  }
}

const bucketOf = (key: number): number => L.BLOCK_BUCKETS + 4 * hashOfKey(key);
