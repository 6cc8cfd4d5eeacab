// Reads YAML as plain values, within limits, and remembers the line of each.
import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type CST,
} from 'yaml';
import { quoted } from '../../common/arguments';
import { InputError } from '../../common/errors';
import { isMapping, type Path } from '../../common/nested-fields';
import { readText } from '../../common/text-file';

/** `values` counts an anchor's each time that it is used. */
export const LIMITS = { bytes: 2 << 20, depth: 64, values: 2_000_000 };
/** A text that only people read may have lost a letter. */
const FOR_READERS = ['name', 'author'];
const LONGEST_MESSAGE = 200;

interface Converted {
  readonly value: unknown;
  readonly size: number;
  readonly depth: number;
}

export class YamlFile {
  readonly value: unknown;

  private readonly lines = new LineCounter();
  /** For each mapping and list, where its keys or items are. */
  private readonly offsets = new WeakMap<object, Map<string | number, number>>();
  private readonly anchors = new Map<string, Converted>();
  private readonly start: number;

  /** Each error names the file and the line. */
  constructor(
    contents: Uint8Array,
    readonly name: string,
  ) {
    const text = readText(contents, name, LIMITS.bytes);
    // The library's own search for a repeated key takes quadratic time.
    const [document, second] = new Composer({ uniqueKeys: false }).compose(
      this.tokens(text),
      true,
      text.length,
    );
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) {
      const line = text.split('\n', this.lines.linePos(problem.pos[0]).line).at(-1) ?? '';
      if (problem.code === 'TAG_RESOLVE_FAILED' && !line.includes('!!')) this.refuseTag(problem.pos[0]);
      const hint = /[\xa0\u202f]/.test(line) ? ', which has a no-break space' : '';
      this.refuse(
        problem.pos[0],
        `${problem.message.slice(0, LONGEST_MESSAGE)}, in ${quoted(line.trim())}${hint}`,
      );
    }
    if (second && !(isScalar(second.contents) && second.contents.value === null))
      this.refuse(second.range[0], 'a file holds only one scenario');
    this.start = document.contents?.range[0] ?? 0;
    this.value = this.convert(document.contents).value;
  }

  /** Of as much of the path as the file has. */
  lineOf(path: Path): number {
    let [value, offset] = [this.value, this.start];
    for (const key of path) {
      const found = this.offsets.get(value as object)?.get(key);
      if (found === undefined) break;
      [value, offset] = [(value as Record<string, unknown>)[key], found];
    }
    return this.lines.linePos(offset).line || 1;
  }

  private refuse(offset: number, message: string): never {
    throw new InputError(`${this.name}, line ${this.lines.linePos(offset).line || 1}: ${message}`);
  }

  /** The parser needs no stack for its depth, but what comes after it does. */
  private tokens(text: string): CST.Token[] {
    const parser = new Parser(this.lines.addNewLine);
    const tokens: CST.Token[] = [];
    this.lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      tokens.push(...parser.next(lexeme));
      if (parser.stack.length > LIMITS.depth + 2) this.refuseDepth(parser.offset);
    }
    return [...tokens, ...parser.end()];
  }

  private refuseTag(offset: number): never {
    return this.refuse(offset, 'YAML takes a leading ! for a tag. Put the text in quotes');
  }

  private refuseDepth(offset: number): never {
    return this.refuse(offset, `it is nested over the limit of ${LIMITS.depth} levels`);
  }

  private convert(node: ParsedNode | null, key?: string): Converted {
    if (!node) return { value: null, size: 1, depth: 0 };
    const [offset] = node.range;
    if (isAlias(node))
      return (
        this.anchors.get(node.source) ??
        this.refuse(offset, `no anchor ${quoted(node.source)} ends before this`)
      );
    if (node.tag === '!') this.refuseTag(offset);
    if (isScalar(node) && node.source.includes('\ufffd') && !FOR_READERS.includes(key!))
      this.refuse(offset, 'a character here is not UTF-8. Save the file as UTF-8');
    const parts: Converted[] = [];
    const offsets = new Map<string | number, number>();
    const inner = (part: ParsedNode | null, name?: string): unknown =>
      parts[parts.push(this.convert(part, name)) - 1].value;
    let value: unknown = isScalar(node) && node.value;
    if (isSeq(node))
      value = node.items.map((item, index) => (offsets.set(index, item.range[0]), inner(item)));
    else if (isMap(node)) value = this.mappingOf(node.items, inner, offsets);
    if (!isScalar(node)) this.offsets.set(value as object, offsets);

    const size = parts.reduce((sum, part) => sum + part.size, 1);
    const depth = parts.reduce((most, part) => Math.max(most, part.depth + 1), 0);
    if (depth > LIMITS.depth) this.refuseDepth(offset);
    if (size > LIMITS.values)
      this.refuse(offset, `with its anchors written out, it is over the limit of ${LIMITS.values} values`);
    if (node.anchor) this.anchors.set(node.anchor, { value, size, depth });
    return { value, size, depth };
  }

  private mappingOf(
    pairs: readonly { key: ParsedNode; value: ParsedNode | null }[],
    inner: (part: ParsedNode | null, name?: string) => unknown,
    offsets: Map<string | number, number>,
  ): object {
    const entries = new Map<string, unknown>();
    const merges: [offset: number, source: unknown][] = [];
    for (const pair of pairs) {
      const [offset, given] = [pair.key.range[0], inner(pair.key)];
      if (typeof given === 'object')
        this.refuse(offset, 'a key must be a word. Put a text with { or [ in quotes');
      const key = String(given);
      if (entries.has(key)) this.refuse(offset, `the key ${quoted(key)} stands twice`);
      const value = inner(pair.value, key);
      if (key === '<<') for (const source of [value].flat()) merges.push([offset, source]);
      else {
        entries.set(key, value);
        offsets.set(key, offset);
      }
    }
    for (const [offset, source] of merges) {
      if (!isMapping(source)) this.refuse(offset, '<< takes a mapping, or a list of them');
      for (const key of Object.keys(source).filter((each) => !entries.has(each))) {
        entries.set(key, source[key]);
        offsets.set(key, this.offsets.get(source)?.get(key) ?? offset);
      }
    }
    return Object.fromEntries(entries);
  }
}
