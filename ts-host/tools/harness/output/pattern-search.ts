// Looks for a regular expression in a stream, at a cost for each byte that does not depend on those before it.
import { TestFailure } from '../failure';
import { PatternGraph } from './pattern-graph';
import type { Search, Wanted } from './search';

/** Runs `work`, and throws if it takes longer than that. */
export type TimeLimiter = <T>(milliseconds: number, work: () => T) => T;

/** JavaScript's own matcher can backtrack for years, so it gets only this much text, and this much time in all. */
const LONGEST_BACKTRACKED = 4096;
const BACKTRACKING_MS = 3000;

let limitTime: TimeLimiter = (_, work) => work();

/** Only Node can break into a matcher that is at work. */
export function useTimeLimiter(limiter: TimeLimiter): void {
  limitTime = limiter;
}

class PatternSearch implements Search {
  isSettled = false;

  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  private readonly visitedAt: Float64Array;
  private visit = 0;
  /** The nodes that have been reached, the preferred first. */
  private threads: number[] = [];
  private last = '';
  /** In bytes: all that were fed, and those of whole characters. */
  private count = 0;
  private position = 0;
  private matchEnd = -1;
  private isDecoding = false;
  // For a graph that is not exact: the latest text, and the position after each of its characters.
  private text = '';
  private ends = [0];
  private spentMs = 0;

  constructor(
    private readonly pattern: RegExp,
    private readonly graph: PatternGraph,
    private readonly readsBytes: boolean,
    private readonly leastEnd: number,
  ) {
    this.visitedAt = new Float64Array(graph.nodes.length);
  }

  feed(byte: number): void {
    this.count++;
    const isPlain = this.readsBytes || (byte < 0x80 && !this.isDecoding);
    this.isDecoding = !isPlain && byte >= 0x80;
    const text = isPlain
      ? String.fromCharCode(byte)
      : this.decoder.decode(Uint8Array.of(byte), { stream: true });
    if (text.length === 1) return this.take(text);
    for (const character of /[uv]/.test(this.pattern.flags) ? text : text.split('')) this.take(character);
  }

  end(): number {
    const mayEndHere = this.spread('', []);
    if (this.graph.isExact) return mayEndHere ? this.position : this.matchEnd;
    return mayEndHere || this.matchEnd >= 0 ? this.confirm() : -1;
  }

  private take(character: string): void {
    const threads: number[] = [];
    if (this.spread(character, threads)) this.matchEnd = this.position;
    this.threads = threads;
    this.last = character;
    this.position = this.count;
    if (this.graph.isExact) this.isSettled = this.matchEnd >= 0 && threads.length === 0;
    else {
      this.text += character;
      for (let unit = 0; unit < character.length; unit++) this.ends.push(this.position);
    }
  }

  /** Follows every thread up to the next character, and over it into `onward`. Returns whether one matched. */
  private spread(character: string, onward: number[]): boolean {
    const { nodes, start, isExact } = this.graph;
    const visit = ++this.visit;
    const stack = [...this.threads, ...(isExact && this.matchEnd >= 0 ? [] : [start])].reverse();
    let hasMatched = false;
    for (let index; (index = stack.pop()) !== undefined;) {
      if (this.visitedAt[index] === visit) continue;
      this.visitedAt[index] = visit;
      const node = nodes[index];
      if (node.kind === 'character') {
        if (character !== '' && node.takes(character)) onward.push(node.next);
      } else if (node.kind === 'fork') {
        for (let way = node.ways.length - 1; way >= 0; way--) stack.push(node.ways[way]);
      } else if (node.kind === 'place') {
        if (node.holds(this.last, character)) stack.push(node.next);
      } else if (this.position >= this.leastEnd) {
        // The threads that are left could only find a match that is less preferred.
        if (isExact) return true;
        hasMatched = true;
      }
    }
    return hasMatched;
  }

  private confirm(): number {
    const { pattern, text, ends } = this;
    const matcher = new RegExp(pattern.source, `${pattern.flags.replace(/[gy]/g, '')}g`);
    // After a cut, the first character only tells `^` and `\b` what came before.
    matcher.lastIndex = Number(ends[0] > 0);
    const find = (): number => {
      const started = performance.now();
      let end = -1;
      for (const { index, 0: match } of text.matchAll(matcher))
        if ((end = ends[index + match.length]) >= this.leastEnd) break;
      this.spentMs += performance.now() - started;
      return end >= this.leastEnd ? end : -1;
    };
    let end = -1;
    try {
      end = limitTime(BACKTRACKING_MS, find);
    } catch {
      this.spentMs = Infinity;
    }
    if (end < 0 && this.spentMs > BACKTRACKING_MS)
      throw new TestFailure(
        `the pattern /${pattern.source}/ takes too long to try: write it with no back-reference, look-ahead, look-behind or count over 100`,
      );
    if (end >= 0) return end;
    this.matchEnd = -1;
    const cut = Math.max(0, text.length - LONGEST_BACKTRACKED);
    [this.text, this.ends] = [text.slice(cut), ends.slice(cut)];
    return -1;
  }
}

/** It is tried on the output as UTF-8. One that spells bytes as `\xNN` is tried on the bytes as well. */
export function wantPattern(pattern: RegExp, name = `/${pattern.source}/`): Wanted {
  const graph = new PatternGraph(pattern);
  const spellsBytes = /(?<!\\)(\\\\)*\\x[\da-f]{2}/i.test(pattern.source);
  return {
    name,
    isBinary: spellsBytes,
    search(leastEnd) {
      const searches = (spellsBytes ? [true, false] : [false]).map(
        (readsBytes) => new PatternSearch(pattern, graph, readsBytes, leastEnd),
      );
      const [first, second] = searches;
      if (!second) return first;
      return {
        feed: (byte) => searches.forEach((search) => search.feed(byte)),
        end() {
          const end = first.end();
          return end < 0 ? second.end() : end;
        },
        get isSettled() {
          return first.isSettled;
        },
      };
    },
  };
}
