// A regular expression as a graph, along which a search can follow all ways at once.
import { type AST, RegExpParser } from '@eslint-community/regexpp';

/** The characters on each side of a place. An empty one is the start or the end. */
export type PlaceTest = (before: string, after: string) => boolean;

export type GraphNode =
  | { readonly kind: 'character'; readonly takes: (character: string) => boolean; readonly next: number }
  | { readonly kind: 'place'; readonly holds: PlaceTest; readonly next: number }
  /** The preferred way first. */
  | { readonly kind: 'fork'; ways: number[] }
  | { readonly kind: 'match' };

/** More copies of a counted part than fit in this are searched for as any number of them. */
const MAX_NODES = 2000;
const LINE_END = /[\n\r\u2028\u2029]/;

export class PatternGraph {
  readonly nodes: GraphNode[] = [{ kind: 'match' }];
  readonly start: number;
  /** False if the graph takes more than the pattern does, which has a back-reference, say. */
  isExact = true;

  constructor(private readonly pattern: RegExp) {
    const { source, flags } = pattern;
    const options = { unicode: flags.includes('u'), unicodeSets: flags.includes('v') };
    this.start = this.either(new RegExpParser().parsePattern(source, 0, source.length, options), 0);
  }

  private add(node: GraphNode): number {
    return this.nodes.push(node) - 1;
  }

  private either({ alternatives }: { alternatives: AST.Alternative[] }, next: number): number {
    const ways = alternatives.map(({ elements }) =>
      elements.reduceRight((rest, element) => this.element(element, rest), next),
    );
    return ways.length === 1 ? ways[0] : this.add({ kind: 'fork', ways });
  }

  private element(element: AST.Element, next: number): number {
    switch (element.type) {
      case 'Group':
        return element.modifiers ? this.anything(next) : this.either(element, next);
      case 'CapturingGroup':
        return this.either(element, next);
      case 'Quantifier':
        return this.repeated(element, next);
      case 'Assertion':
        return this.assertion(element, next);
      case 'Backreference':
        return this.anything(next);
      default:
        // With the flag v, a class may hold whole strings.
        if (this.pattern.flags.includes('v') && element.type !== 'Character') return this.anything(next);
        return this.add({ kind: 'character', takes: this.testOf(sourceOf(element)), next });
    }
  }

  private repeated({ element, min, max, greedy }: AST.Quantifier, next: number): number {
    const ways = (more: number): number[] => (greedy ? [more, next] : [next, more]);
    const loop = (): number => {
      const fork = { kind: 'fork' as const, ways: [] as number[] };
      const index = this.add(fork);
      fork.ways = ways(this.element(element, index));
      return index;
    };
    const copies = max === Infinity ? min : max;
    if (copies > 1 && this.nodes.length + copies * element.raw.length > MAX_NODES) {
      this.isExact = false;
      return loop();
    }
    let rest = max === Infinity ? loop() : next;
    for (let copy = copies; copy > 0; copy--) {
      rest = this.element(element, rest);
      if (copy > min) rest = this.add({ kind: 'fork', ways: ways(rest) });
    }
    return rest;
  }

  private assertion(assertion: AST.Assertion, next: number): number {
    const place = (holds: PlaceTest): number => this.add({ kind: 'place', holds, next });
    const isEdge = (character: string): boolean =>
      character === '' || (this.pattern.multiline && LINE_END.test(character));
    if (assertion.kind === 'word') {
      const isWord = this.testOf('\\w');
      return place((before, after) => (isWord(before) !== isWord(after)) !== assertion.negate);
    }
    if (assertion.kind === 'start') return place((before) => isEdge(before));
    if (assertion.kind === 'end') return place((_, after) => isEdge(after));
    this.isExact = false;
    // What is looked ahead at may come after the end of the match.
    if (assertion.kind === 'lookahead')
      return this.add({ kind: 'fork', ways: [next, this.either(assertion, 0), this.anyOne(0)] });
    return next;
  }

  private anyOne(next: number): number {
    return this.add({ kind: 'character', takes: () => true, next });
  }

  private anything(next: number): number {
    this.isExact = false;
    const fork = { kind: 'fork' as const, ways: [] as number[] };
    const index = this.add(fork);
    fork.ways = [this.anyOne(index), next];
    return index;
  }

  /** JavaScript itself says what a class holds, under the pattern's flags. */
  private testOf(source: string): (character: string) => boolean {
    const one = new RegExp(`^(?:${source})$`, this.pattern.flags.replace(/[gym]/g, ''));
    const known = new Map<string, boolean>();
    return (character) => {
      let takes = known.get(character);
      if (takes === undefined) known.set(character, (takes = one.test(character)));
      return takes;
    };
  }
}

/** Some characters, such as `\1` or `{`, would be read otherwise on their own. */
function sourceOf(element: AST.Element): string {
  if (element.type !== 'Character' || element.value > 0xffff) return element.raw;
  return `\\u${element.value.toString(16).padStart(4, '0')}`;
}
