// What a region checks once, on entry, because no compiled code can change it.
import * as L from '../../as-core/layout';
import { addressOfKey, mappingOfKey } from '../cache/keys';
import { above, addWord, and, Node, or, shr, type Value, xor } from '../values';
import { NO_ASSUMPTIONS } from './assumptions';
import { type Anchor, type Exit, Field, type Statement } from './ir';
import type { Assumptions } from './plan';

/** A page below the XPC window, for the accesses that are known to fall in it. */
class FixedPage implements Anchor {
  readonly pointer: Value;
  readonly low = 0;
  readonly byteStores = new Set<number>();
  written = false;

  constructor(
    readonly page: number,
    /** In meter units. */
    readonly waits: number,
    assumedDelta: number | undefined,
  ) {
    this.pointer = assumedDelta ?? this.field(L.PAGE_DELTA);
  }

  field(offset: number): Field {
    return new Field(L.PAGES + this.page * L.PAGE_SIZE + offset, -1);
  }
}

export class EntryChecks {
  readonly statement = { kind: 'group' as const, body: [] as Statement[] };
  reliesOnFrameOffset = false;
  setsXpc = false;

  private readonly mappings = new Map<number, number>();
  private readonly pages = new Map<number, FixedPage>();

  constructor(
    private readonly key: number,
    readonly assumptions: Assumptions,
  ) {
    this.mappings.set(addressOfKey(key) >> L.MAPPING_SHIFT, mappingOfKey(key));
  }

  /** False if the region already needs another mapping there. */
  requireMapping(address: number, mapping: number): boolean {
    // The window is mapped by the 4 KB page, so one entry speaks for four.
    const entry = addressOfKey(this.key);
    const inEntryPage = address >= L.XPC_WINDOW && address >> 12 === entry >> 12;
    const index =
      (inEntryPage ? entry : address >= L.XPC_WINDOW ? address & ~0xfff : address) >> L.MAPPING_SHIFT;
    if (!this.mappings.has(index)) this.mappings.set(index, mapping);
    return this.mappings.get(index) === mapping;
  }

  /** The page that holds these logical addresses, if it can be checked on entry. */
  pageFor(first: number, last: number, write: boolean): FixedPage | null {
    const page = first >> 12;
    const { readablePages, writablePages, pageDeltas, pageWaits } = this.assumptions;
    if (last >> 12 !== page || page > 15 || !((write ? writablePages : readablePages) & (1 << page)))
      return null;
    if (!this.pages.has(page))
      this.pages.set(page, new FixedPage(page, pageWaits[page] << L.METER_SHIFT, pageDeltas?.[page]));
    const fixed = this.pages.get(page)!;
    fixed.written ||= write;
    return fixed;
  }

  finish(exit: Exit): void {
    const { body } = this.statement;
    const word = (address: number): Value => and(new Field(address, -1), 0xffff);
    // Far calls would close a stack window that lies in the XPC window.
    const windowIsInTheWay = above(new Field(L.WINDOW_LOW, -1), L.XPC_WINDOW - 1);
    let fails = this.setsXpc ? or(windowIsInTheWay, new Field(L.XPC_ROWS_STALE, -1)) : 0;
    fails = or(fails, this.waitsDiffer());
    // The lookup that led here has checked the first mapping.
    for (const [index, mapping] of [...this.mappings].slice(1))
      fails = or(fails, xor(word(L.MAPPINGS + 2 * index), mapping));
    for (const fixed of this.pages.values()) {
      fails = or(
        fails,
        above((fixed.page + 1) << 12, fixed.field(fixed.written ? L.PAGE_WRITE_END : L.PAGE_READ_END)),
      );
      if (typeof fixed.pointer === 'number') fails = or(fails, xor(fixed.field(L.PAGE_DELTA), fixed.pointer));
      if (!fixed.written) continue;
      const result = new Node('input', 1);
      body.push({
        kind: 'read',
        result,
        address: shr(fixed.pointer, 12),
        offset: L.MARKED_PAGES + fixed.page,
        width: 1,
      });
      fails = or(fails, result);
    }
    if (this.reliesOnFrameOffset) {
      fails = or(
        fails,
        xor(new Field(L.IX, -1), addWord(new Field(L.SP, -1), this.assumptions.frameOffset!)),
      );
    }
    if (fails !== 0) body.push({ kind: 'exitIf', condition: fails, exit });
  }

  private waitsDiffer(): Value {
    const { mostWaits, stackWaits } = this.assumptions;
    const mostNow = new Field(L.MOST_WAITS, 7);
    if (mostWaits === 0) return mostNow;
    let differ = mostWaits < NO_ASSUMPTIONS.mostWaits ? above(mostNow, mostWaits) : 0;
    if (stackWaits !== null)
      differ = or(differ, xor(new Field(L.WINDOW_WAITS, -1), stackWaits << L.METER_SHIFT));
    for (const fixed of this.pages.values()) differ = or(differ, xor(fixed.field(L.PAGE_WAITS), fixed.waits));
    return differ;
  }
}
