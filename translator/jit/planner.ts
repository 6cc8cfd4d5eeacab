// Chooses the blocks of a region, from how often each has run. A wrong guess costs speed, never a result:
// compiled code checks every mapping and every computed target.
import { IIR, XPC_WINDOW } from '../../as-core/layout';
import type { Block, BlockCache } from '../cache/block-cache';
import { addressOfKey, keyOf, locationOfKey, mappingOfKey } from '../cache/keys';
import { instructionOf, staticTarget } from '../decoder';
import { traitsOf } from '../instructions/traits';
import type { PlannedBlock } from './plan';

/** A call that has been inlined: where it returns to, and the call around it. */
interface Frame {
  readonly id: number;
  readonly returnKey: number;
  readonly outer: Frame | null;
  readonly depth: number;
}

interface Candidate {
  readonly block: Block;
  readonly frame: Frame | null;
  /** Runs for each run of the entry, roughly. */
  readonly weight: number;
  link(index: number): void;
}

export interface Budget {
  readonly instructions: number;
  /** The largest function, with what it calls, that is copied into its caller. */
  readonly inlineInstructions: number;
}

export interface PlannedRegion {
  readonly planned: readonly PlannedBlock[];
  readonly blocks: readonly Block[];
  /** The blocks at which execution is expected to go on outside the region. */
  readonly exits: readonly Block[];
}

const MAX_INLINE_DEPTH = 4;
/** A path taken more rarely than this leaves the region. */
const COLD = 0.002;

export class Planner {
  private readonly functionSizes = new Map<number, number>();

  constructor(private readonly cache: BlockCache) {}

  plan(entry: Block, budget: Budget, stopsAt: (block: Block) => boolean): PlannedRegion {
    const planned: PlannedBlock[] = [];
    const [blocks, exits] = [[] as Block[], [] as Block[]];
    const indices = new Map<string, number>();
    const queue: Candidate[] = [{ block: entry, frame: null, weight: 1, link: () => {} }];
    let [size, frameCount] = [0, 0];

    while (queue.length > 0) {
      const heaviest = queue.reduce((best, { weight }, i) => (weight > queue[best].weight ? i : best), 0);
      const [{ block, frame, weight, link }] = queue.splice(heaviest, 1);
      const identity = `${block.key}/${frame?.id}`;
      if (indices.has(identity)) {
        link(indices.get(identity)!);
        continue;
      }
      const { length, instructionCount, last, interpreted } = block.shape;
      if (
        size > 0 &&
        (size + instructionCount > budget.instructions || weight < COLD || (!frame && stopsAt(block)))
      ) {
        exits.push(block);
        continue;
      }

      const location = locationOfKey(block.key);
      const bytes = this.cache.memory.u8.slice(location, location + length);
      const node: PlannedBlock = {
        key: block.key,
        bytes,
        thenInterpret: interpreted !== null,
        next: -1,
        targets: [],
      };
      indices.set(identity, planned.length);
      link(planned.length);
      planned.push(node);
      blocks.push(block);
      size += instructionCount;

      const { next, target } = this.successors(block);
      const total = (next?.runs ?? 0) + (target?.runs ?? 0);
      const follow = (
        to: Block | undefined,
        inFrame: Frame | null,
        share: number,
        linkTo: Candidate['link'],
      ): void => {
        if (to) queue.push({ block: to, frame: inFrame, weight: weight * share, link: linkTo });
      };
      const asNext = (index: number): void => void (node.next = index);
      const asTarget = (index: number): void => void node.targets.push(index);
      // A loop's body is worth as much as its head, whichever way a count was split.
      const share = (to?: Block): number =>
        Math.min(1, (2 * (to?.runs ?? 0)) / Math.max(1, Math.min(total, block.runs)));
      const flow = last && !interpreted ? instructionOf(last).flow : undefined;

      if (interpreted) {
        if (next) exits.push(next);
      } else if (flow === 'call') {
        const depth = (frame?.depth ?? 0) + 1;
        const room = Math.min(budget.inlineInstructions, budget.instructions - size);
        if (target && depth <= MAX_INLINE_DEPTH && this.functionSize(target) <= room) {
          const returnKey = this.keyAfter(block);
          follow(target, { id: frameCount++, returnKey, outer: frame, depth }, 1, asTarget);
        } else {
          exits.push(...[target, next].filter((exit) => exit !== undefined));
        }
      } else {
        follow(next, frame, share(next), asNext);
        if (flow === 'return' && frame) follow(this.cache.find(frame.returnKey), frame.outer, 1, asTarget);
        else follow(target, frame, share(target), asTarget);
      }
    }
    return { planned, blocks, exits };
  }

  /** For a call, `next` is where it returns to. */
  private successors(block: Block): { next?: Block; target?: Block } {
    const { last, interpreted } = block.shape;
    const next = this.cache.find(this.keyAfter(block));
    if (interpreted || !last) return { next };
    const instruction = instructionOf(last);
    const { flow, condition } = instruction;
    const { vector } = instruction;
    const address = vector === undefined ? staticTarget(last) : (this.cache.memory.get(IIR) << 8) | vector;
    const xpc = flow && traitsOf(instruction).setsXpc ? last.operand >> 16 : undefined;
    return {
      next: !flow || condition || flow === 'call' ? next : undefined,
      target: address === null ? undefined : this.cache.find(this.guessKey(block, address, xpc)),
    };
  }

  private keyAfter(block: Block): number {
    const { length, interpreted } = block.shape;
    return this.guessKey(block, (addressOfKey(block.key) + length + (interpreted?.length ?? 0)) & 0xffff);
  }

  /** XPC has moved on since the block ran, but its key says where the window was. */
  private guessKey(from: Block, address: number, xpc?: number): number {
    const sameWindow = xpc === undefined && address >= XPC_WINDOW && addressOfKey(from.key) >= XPC_WINDOW;
    return keyOf(sameWindow ? mappingOfKey(from.key) : this.cache.memory.mappingOf(address, xpc), address);
  }

  /** The instructions that have run in a function and in what it calls, itself excepted. */
  private functionSize(entry: Block): number {
    const known = this.functionSizes.get(entry.key);
    if (known !== undefined) return known;
    this.functionSizes.set(entry.key, 0);
    const reached = new Set([entry]);
    let size = 0;
    for (const block of reached) {
      const { last, interpreted, instructionCount } = block.shape;
      const { next, target } = this.successors(block);
      const isCall = last && !interpreted && instructionOf(last).flow === 'call';
      size += instructionCount + (isCall && target ? this.functionSize(target) : 0);
      for (const to of [next, isCall ? undefined : target])
        if (to && to.runs >= COLD * entry.runs) reached.add(to);
    }
    this.functionSizes.set(entry.key, size);
    return size;
  }
}
