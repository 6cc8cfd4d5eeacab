// A region's loops, and which registers each of them changes.
import * as L from '../../as-core/layout';
import { type Decoded, instructionOf } from '../decoder';
import { traitsOf } from '../instructions/traits';
import { dominates, type FlowGraph } from './flow-graph';
import type { Demand } from './ir';
import type { Path } from './path';

export interface Loop {
  /** The ranks of its head and of the last block that goes back there. */
  readonly first: number;
  readonly last: number;
  /** The slots that it is taken to change, by `bitOf`. */
  varying: number;
  demand: Demand;
  /** At its head. */
  registers: Path['registers'];
  stored: Path['stored'];
}

export const bitOf = (slot: number): number => 1 << (slot >> 2);
const bitsOf = (...slots: number[]): number => slots.reduce((bits, slot) => bits | bitOf(slot), 0);

const USUALLY_VARYING = bitsOf(L.A, L.BC, L.DE, L.HL, L.SIGN_ZERO, L.LOGICAL_OVERFLOW, L.CARRY);
/** Code that changes these mostly puts them back, so they are assumed to stay until they are seen not to. */
const USUALLY_RESTORED = bitsOf(L.SP, L.IX, L.XPC, L.PC, L.SPARE_FLAGS);

/** By the block that heads each. Block n holds `decoded[n - 1]`. */
export function findLoops(
  graph: FlowGraph,
  successors: readonly (readonly number[])[],
  decoded: readonly Decoded[][],
): Map<number, Loop> {
  const { order, rank } = graph;
  const loops = new Map<number, Loop>();
  for (const from of order) {
    for (const to of successors[from]) {
      if (!dominates(graph, to, from)) continue;
      const shape = { first: rank[to], last: rank[from] };
      loops.set(to, { ...shape, varying: USUALLY_VARYING, demand: { clocks: 0 }, registers: [], stored: [] });
    }
  }
  if (loops.size === 0) return loops;
  const written = decoded.map((block) =>
    block.reduce((bits, each) => bits | traitsOf(instructionOf(each)).writes, 0),
  );
  for (const loop of loops.values()) {
    for (let at = loop.first; at <= loop.last; at++)
      loop.varying |= written[order[at] - 1] & ~USUALLY_RESTORED;
  }
  return loops;
}

/** What an inner loop changes, the loops around it change too. */
export function markVarying(loops: Map<number, Loop>, inner: Loop, slot: number): void {
  for (const loop of loops.values())
    if (loop.first <= inner.first && inner.first <= loop.last) loop.varying |= bitOf(slot);
}
