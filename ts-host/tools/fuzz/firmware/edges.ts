// Which ways through the firmware have been taken, and about how often. The core counts them: see as-core/probes.ts.
import { EDGE_COUNT, EDGES } from '../../../../as-core/layout';
import type { System } from '../../../machine/system';

/** Counts that differ little are alike: 1, 2, 3, up to 7, 15, 31, 127, and more. */
const classOf = (count: number): number =>
  count <= 3 ? 1 << (count - 1) : count < 32 ? 1 << (32 - Math.clz32(count)) : count < 128 ? 64 : 128;

/** Each is an edge's number above the bit of its class. It clears the counts. */
export function takeEdges({ core }: System): number[] {
  const { i32, u16 } = core.memory;
  const edges: number[] = [];
  for (let word = EDGES >> 2, end = word + EDGE_COUNT / 2; word < end; word += 4) {
    if ((i32[word] | i32[word + 1] | i32[word + 2] | i32[word + 3]) === 0) continue;
    for (let at = 2 * word; at < 2 * word + 8; at++) {
      if (u16[at] !== 0) edges.push(((at - EDGES / 2) << 8) | classOf(u16[at]));
      u16[at] = 0;
    }
  }
  return edges;
}

export class SeenEdges {
  count = 0;
  private readonly classes = new Uint8Array(EDGE_COUNT);

  /** Their numbers. */
  newAmong(edges: readonly number[]): number[] {
    return edges.filter((each) => this.classes[each >> 8] === 0).map((each) => each >> 8);
  }

  /** Says whether there was a new edge, or only a new count of one. */
  add(edges: readonly number[]): 'edge' | 'count' | undefined {
    let news: 'edge' | 'count' | undefined;
    for (const each of edges) {
      const known = this.classes[each >> 8];
      if (known & each) continue;
      this.classes[each >> 8] |= each;
      if (known === 0) this.count++;
      news = known === 0 ? 'edge' : (news ?? 'count');
    }
    return news;
  }
}
