// A guard checks once that a range of addresses is plain memory, and yields a pointer to it. The accesses
// after it are then single loads and stores. Its range grows as they are translated.
import * as L from '../../as-core/layout';
import { above, add, addWord, and, isZero, Node, or, shl, shr, sub, type Value, xor } from '../values';
import { type Anchor, type Exit, Field, type Statement } from './ir';

type Read = (address: Value, offset: number, width?: 1 | 2 | 4, result?: Node) => Node;

const readerInto =
  (statements: Statement[]): Read =>
  (address, offset, width = 4, result = new Node('input', -1)) => {
    statements.push({ kind: 'read', result, address, offset, width });
    return result;
  };

export abstract class Guard implements Anchor {
  readonly pointer = new Node('input', -1);
  readonly statement = { kind: 'group' as const, body: [] as Statement[] };
  readonly byteStores = new Set<number>();
  /** Offsets from `base`. */
  low = Infinity;
  high = -Infinity;
  /** For each byte accessed, in meter units. */
  abstract readonly waits: Value;

  constructor(
    readonly base: Value,
    protected readonly exit: Exit,
  ) {}

  cover(offset: number, width: number): void {
    this.low = Math.min(this.low, offset);
    this.high = Math.max(this.high, offset + width);
  }

  spanWith(offset: number, width: number): number {
    return Math.max(this.high, offset + width) - Math.min(this.low, offset);
  }

  finish(): void {
    if (this.low < this.high) this.statement.body.push(...this.checks());
  }

  protected abstract checks(): Statement[];
}

/** The fields of the stack window, which holds no code and lies within the stack limits. */
export class StackWindow {
  readonly low = new Field(L.WINDOW_LOW, 0xffff);
  readonly size = new Field(L.WINDOW_SIZE, 0x1ffff);
  readonly base = new Field(L.WINDOW_BASE, -1);
  readonly waits: Value;

  /** With `assumedWaits`, the region checks them on entry. */
  constructor(assumedWaits: number | null) {
    this.waits = assumedWaits === null ? new Field(L.WINDOW_WAITS, -1) : assumedWaits << L.METER_SHIFT;
  }
}

export class StackGuard extends Guard {
  readonly waits: Value;

  constructor(
    base: Value,
    exit: Exit,
    private readonly window: StackWindow,
  ) {
    super(base, exit);
    this.waits = window.waits;
  }

  protected checks(): Statement[] {
    const { window, exit } = this;
    const inWindow = and(sub(add(this.base, this.low), window.low), 0xffff);
    return [
      { kind: 'exitIf', condition: above(add(inWindow, this.high - this.low), window.size), exit },
      { kind: 'define', result: this.pointer, value: add(inWindow, window.base) },
    ];
  }
}

export class PageGuard extends Guard {
  readonly waits = new Node('input', -1);
  /** The bytes that are stored to. None may be code or watched. */
  readonly written = new Set<number>();

  constructor(
    base: Value,
    exit: Exit,
    /** The page table holds only as long as XPC keeps this value. */
    readonly xpc: Value,
    readonly block: number,
  ) {
    super(base, exit);
  }

  protected checks(): Statement[] {
    const statements: Statement[] = [];
    const read = readerInto(statements);
    const start = addWord(this.base, this.low);
    const page = and(shr(start, 8), 0xf0);
    const end = add(start, this.high - this.low);
    // Whatever is plain to write is plain to read as well.
    const limit = read(page, L.PAGES + (this.written.size > 0 ? L.PAGE_WRITE_END : L.PAGE_READ_END));
    statements.push({
      kind: 'define',
      result: this.pointer,
      value: add(start, read(page, L.PAGES + L.PAGE_DELTA)),
    });
    read(page, L.PAGES + L.PAGE_WAITS, 4, this.waits);

    let fails = above(end, limit);
    const unchecked = new Set([...this.written].sort((a, b) => a - b));
    for (const first of unchecked) {
      let mask = 0;
      for (let byte = 0; byte < 4; byte++)
        if (unchecked.delete(first + byte)) mask |= L.WRITE_TRAPS << (8 * byte);
      fails = or(fails, and(read(this.pointer, L.MARKS + first - this.low), mask));
    }
    statements.push({ kind: 'exitIf', condition: fails, exit: this.exit });
    return statements;
  }
}

/** For one access by LDP. Its `base` is a physical address. */
export class PhysicalGuard extends Guard {
  readonly waits = new Node('input', -1);

  constructor(
    base: Value,
    exit: Exit,
    private readonly writes: boolean,
  ) {
    super(base, exit);
  }

  protected checks(): Statement[] {
    const statements: Statement[] = [];
    const read = readerInto(statements);
    const { base, writes } = this;
    const bank = shl(shr(base, 18), Math.log2(L.BANK_SIZE));
    const ofBank = (field: number): Node => read(bank, L.BANKS + field);
    const inChip = and(xor(base, ofBank(L.BANK_INVERT)), ofBank(L.BANK_MASK));
    statements.push({ kind: 'define', result: this.pointer, value: add(inChip, ofBank(L.BANK_BASE)) });
    read(bank, L.BANKS + L.BANK_WAITS, 4, this.waits);

    const rules = writes ? L.PROTECTED_FROM_USER | L.PROTECTED_FROM_SYSTEM : L.READS_WATCHED;
    let fails = above(add(and(base, 0xfff), this.high), 0x1000);
    fails = or(fails, isZero(ofBank(writes ? L.BANK_WRITABLE : L.BANK_READABLE)));
    fails = or(fails, and(read(shr(base, 12), L.PAGE_RULES, 1), rules));
    if (writes) fails = or(fails, and(read(this.pointer, L.MARKS, 2), L.WRITE_TRAPS * 0x101));
    statements.push({ kind: 'exitIf', condition: fails, exit: this.exit });
    return statements;
  }
}
