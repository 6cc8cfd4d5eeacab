import type { SourceLine } from '../symbols';

export interface FunctionProfile {
  /** A symbol, the address at which unnamed code was entered, or `[interrupt SOURCE]`. */
  readonly name: string;
  readonly source?: SourceLine;
  calls: number;
  /** Spent on its own instructions. */
  selfClocks: number;
  /** With all that it called, and the interrupts meanwhile. Recursion counts once. */
  totalClocks: number;
}

/** One chain of calls. */
export interface CallNode {
  readonly function: FunctionProfile;
  readonly parent: CallNode | undefined;
  readonly depth: number;
  readonly children: Map<FunctionProfile, CallNode>;
  clocks: number;
}

/** Past these, chains are cut short, so memory stays bounded. No clock is lost. */
const MAX_DEPTH = 128;
const MAX_NODES = 100_000;

export const newFunction = (name: string, source?: SourceLine): FunctionProfile => ({
  name,
  source,
  calls: 0,
  selfClocks: 0,
  totalClocks: 0,
});

export class CallTree {
  readonly root: CallNode = {
    function: newFunction(''),
    parent: undefined,
    depth: 0,
    children: new Map(),
    clocks: 0,
  };
  private readonly nodes: CallNode[] = [];

  child(parent: CallNode, callee: FunctionProfile): CallNode {
    const known = parent.children.get(callee);
    if (known) return known;
    if (parent.depth >= MAX_DEPTH) return this.child(parent.parent!, callee);
    if (this.nodes.length >= MAX_NODES && parent !== this.root) return this.child(this.root, callee);
    const node = { function: callee, parent, depth: parent.depth + 1, children: new Map(), clocks: 0 };
    parent.children.set(callee, node);
    this.nodes.push(node);
    return node;
  }

  /** The functions, the busiest first, and each chain that took clocks as indices into them. */
  summarise(): { functions: FunctionProfile[]; chains: { path: number[]; clocks: number }[] } {
    const copies = new Map(this.nodes.map((node) => [node.function, { ...node.function }]));
    const chains = this.nodes
      .filter(({ clocks }) => clocks > 0)
      .map((node) => {
        const path: FunctionProfile[] = [];
        for (let at = node; at.parent; at = at.parent) path.push(copies.get(at.function)!);
        path[0].selfClocks += node.clocks;
        for (const each of new Set(path)) each.totalClocks += node.clocks;
        return { path: path.reverse(), clocks: node.clocks };
      });
    const functions = [...copies.values()].sort((a, b) => b.selfClocks - a.selfClocks);
    const indices = new Map(functions.map((each, index) => [each, index]));
    return {
      functions,
      chains: chains.map(({ path, clocks }) => ({ path: path.map((f) => indices.get(f)!), clocks })),
    };
  }
}
