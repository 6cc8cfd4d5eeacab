// Large contents of a part, such as packet RAM or a card. Blank pages take no room, and a copy shares its pages.
import { copyBytes } from '../common/byte-pool';
import type { Unit } from './unit';

const PAGE_SHIFT = 12;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
/** Pages come in groups, so that a copy of a large card is a short list. */
const GROUP_SHIFT = 8;
const GROUP_PAGES = 1 << GROUP_SHIFT;
const GROUP_BYTES = GROUP_PAGES * PAGE_BYTES;

type Group = (Uint8Array | null)[];

/** An image that stays outside memory, and that never appears to change. */
export interface PageSource {
  /** `at` is the start of a page. */
  read(at: number, into: Uint8Array): void;
  /** Outside these, it is all zeros. */
  dataRanges(): Iterable<readonly [start: number, end: number]>;
}

/** The contents at one time. Nothing in it ever changes. */
export interface FrozenPages {
  readonly length: number;
  /** What the unwritten pages hold. Without it, they are blank. */
  readonly source?: PageSource;
  readonly groups: readonly (Readonly<Group> | null)[];
}

/** Shifts would wrap at 4 GB. */
const pageOf = (at: number): number => Math.floor(at / PAGE_BYTES);

export interface UnitWithContents extends Unit {
  /** A snapshot holds the written pages, and the debugger's checkpoints share them. */
  readonly contents?: PagedBytes;
  /** The contents are blank at power-on, as those of RAM are. */
  readonly volatile?: boolean;
}

/** Addresses must lie within `length`. */
export class PagedBytes {
  private groups: (Group | null)[];
  /** What `freeze` gave, while it is still true. */
  private frozen: FrozenPages | null = null;
  /** The groups and pages that no frozen copy has, and that may therefore be changed in place. */
  private readonly own = new Set<Group | Uint8Array>();
  private writtenIndex = -1;
  private written: Uint8Array = new Uint8Array();
  private source: PageSource | undefined;
  /** The page that was last read from the source. */
  private fetched: { index: number; page: Uint8Array } | undefined;

  constructor(
    private size: number,
    /** What an unwritten byte holds. */
    readonly blank = 0,
    /** Given a length that the contents cannot take, says what they need. By default only their own will do. */
    readonly lengthProblem = (length: number): string | undefined =>
      length === size ? undefined : `${size}`,
  ) {
    this.groups = new Array<Group | null>(Math.ceil(this.pageCount / GROUP_PAGES)).fill(null);
  }

  get length(): number {
    return this.size;
  }

  /** Unwritten contents of the same kind, to fill and then `thaw` into these. */
  blankCopy(length: number, source?: PageSource): PagedBytes {
    const copy = new PagedBytes(length, this.blank, this.lengthProblem);
    copy.source = source;
    return copy;
  }

  /** The pages that are not blank, in order. It reads all of a source but its holes, and tells what share is done. */
  *usedPages(onProgress?: (share: number) => void): Generator<[number, Uint8Array]> {
    const frozen = this.freeze();
    if (this.source) yield* this.usedPagesOver(this.source, onProgress);
    else for (const entry of storedPages(frozen)) if (!isFilledWith(entry[1], this.blank)) yield entry;
  }

  get pageCount(): number {
    return Math.ceil(this.length / PAGE_BYTES);
  }

  get(at: number): number {
    const page = this.pageAt(pageOf(at));
    return page === null ? this.blank : page[at & (PAGE_BYTES - 1)];
  }

  set(at: number, byte: number): void {
    this.writable(pageOf(at))[at & (PAGE_BYTES - 1)] = byte;
  }

  /** A copy. */
  read(at: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.readInto(at, bytes);
    return bytes;
  }

  readInto(at: number, bytes: Uint8Array, length = bytes.length): void {
    for (let done = 0; done < length;) {
      const from = (at + done) & (PAGE_BYTES - 1);
      const count = Math.min(PAGE_BYTES - from, length - done);
      const page = this.pageAt(pageOf(at + done));
      if (page) copyBytes(page, from, from + count, bytes, done);
      else bytes.fill(this.blank, done, done + count);
      done += count;
    }
  }

  /** The same as `set` for each byte. Unlike `write`, it gives a page room even for blank bytes. */
  overwrite(at: number, bytes: Uint8Array, start = 0, end = bytes.length): void {
    while (start < end) {
      const to = at & (PAGE_BYTES - 1);
      const count = Math.min(PAGE_BYTES - to, end - start);
      copyBytes(bytes, start, start + count, this.writable(pageOf(at)), to);
      start += count;
      at += count;
    }
  }

  /** Moves bytes into that part of `into`, and leaves blanks. */
  take(at: number, into: Uint8Array, start: number, end: number): void {
    while (start < end) {
      const from = at & (PAGE_BYTES - 1);
      const count = Math.min(PAGE_BYTES - from, end - start);
      const page = this.writable(pageOf(at));
      copyBytes(page, from, from + count, into, start);
      page.fill(this.blank, from, from + count);
      start += count;
      at += count;
    }
  }

  write(at: number, bytes: Uint8Array): void {
    forEachPiece(at, bytes.length, (index, from, to, done) => {
      const piece = bytes.subarray(done, done + to - from);
      if (this.pageAt(index) || piece.some((byte) => byte !== this.blank))
        this.writable(index).set(piece, from);
    });
  }

  /** Makes the bytes blank again. By default, all of them. */
  erase(at = 0, length = this.pageCount * PAGE_BYTES - at): void {
    // Null would let the source show through again.
    const erased = this.source ? new Uint8Array(PAGE_BYTES).fill(this.blank) : null;
    forEachPiece(at, length, (index, from, to) => {
      const page = this.storedAt(index);
      if (!page && !erased) return;
      if (to - from < PAGE_BYTES) return void this.writable(index).fill(this.blank, from, to);
      if (page) this.own.delete(page);
      this.writtenIndex = -1;
      this.writableGroup(index)[index % GROUP_PAGES] = erased;
    });
  }

  /** Copies no bytes. It gives the same object again until something is written. */
  freeze(): FrozenPages {
    this.own.clear();
    this.writtenIndex = -1;
    return (this.frozen ??= { length: this.size, source: this.source, groups: [...this.groups] });
  }

  thaw(frozen: FrozenPages): void {
    if (frozen === this.frozen) return;
    this.freeze();
    this.groups = [...frozen.groups] as Group[];
    this.size = frozen.length;
    this.source = frozen.source;
    this.fetched = undefined;
    this.frozen = frozen;
  }

  private *usedPagesOver(
    source: PageSource,
    onProgress?: (share: number) => void,
  ): Generator<[number, Uint8Array]> {
    const mayBeUsed = this.groups.map((group) => group !== null || this.blank !== 0);
    for (const [start, end] of source.dataRanges())
      mayBeUsed.fill(true, Math.floor(start / GROUP_BYTES), Math.ceil(end / GROUP_BYTES));
    const numbers = [...mayBeUsed.keys()].filter((number) => mayBeUsed[number]);
    const bytes = new Uint8Array(GROUP_BYTES);
    for (const [done, number] of numbers.entries()) {
      onProgress?.(done / numbers.length);
      const length = Math.min(GROUP_BYTES, this.size - number * GROUP_BYTES);
      source.read(number * GROUP_BYTES, bytes.fill(this.blank, length).subarray(0, length));
      for (let at = 0; at < length; at += PAGE_BYTES) {
        const index = number * GROUP_PAGES + at / PAGE_BYTES;
        const stored = this.storedAt(index);
        const page = stored ?? bytes.subarray(at, at + PAGE_BYTES);
        if (!isFilledWith(page, this.blank)) yield [index, stored ?? page.slice()];
      }
    }
  }

  private pageAt(index: number): Uint8Array | null {
    return this.storedAt(index) ?? (this.source ? this.fetch(this.source, index) : null);
  }

  private fetch(source: PageSource, index: number): Uint8Array {
    if (this.fetched?.index === index) return this.fetched.page;
    const page = new Uint8Array(PAGE_BYTES).fill(this.blank);
    source.read(index * PAGE_BYTES, page.subarray(0, this.size - index * PAGE_BYTES));
    this.fetched = { index, page };
    return page;
  }

  private storedAt(index: number): Uint8Array | null {
    const group = this.groups[index >> GROUP_SHIFT];
    return group === null ? null : group[index & (GROUP_PAGES - 1)];
  }

  private writableGroup(index: number): Group {
    const old = this.groups[index >> GROUP_SHIFT];
    this.frozen = null;
    if (old && this.own.has(old)) return old;
    const group = old ? [...old] : new Array<null>(Math.min(GROUP_PAGES, this.pageCount)).fill(null);
    this.own.add(group);
    return (this.groups[index >> GROUP_SHIFT] = group);
  }

  private writable(index: number): Uint8Array {
    if (index === this.writtenIndex) return this.written;
    let page = this.pageAt(index);
    if (!page || !this.own.has(page)) {
      page = page ? page.slice() : new Uint8Array(PAGE_BYTES).fill(this.blank);
      this.own.add(page);
      this.writableGroup(index)[index % GROUP_PAGES] = page;
    }
    this.writtenIndex = index;
    return (this.written = page);
  }
}

function isFilledWith(page: Uint8Array, byte: number): boolean {
  const words = new Int32Array(page.buffer, page.byteOffset, PAGE_BYTES / 4);
  const word = Math.imul(byte, 0x01010101);
  for (let index = 0; index < words.length; index++) if (words[index] !== word) return false;
  return true;
}

/** Cuts a range at the pages' ends. `done` counts the bytes before each piece. */
function forEachPiece(
  at: number,
  length: number,
  visit: (index: number, from: number, to: number, done: number) => void,
): void {
  for (let done = 0; done < length;) {
    const from = (at + done) % PAGE_BYTES;
    const to = Math.min(PAGE_BYTES, from + length - done);
    visit(pageOf(at + done), from, to, done);
    done += to - from;
  }
}

/** The pages that have been written, in order. With `other`, only those that it does not share. */
export function* storedPages(frozen: FrozenPages, other?: FrozenPages): Generator<[number, Uint8Array]> {
  for (const [number, group] of frozen.groups.entries()) {
    const otherGroup = other?.groups[number];
    if (!group || group === otherGroup) continue;
    for (const [index, page] of group.entries())
      if (page && page !== otherGroup?.[index]) yield [number * GROUP_PAGES + index, page];
  }
}

/** The numbers of the pages in which two copies may differ, or null if they have no common origin. */
export function changedPages(a: FrozenPages, b: FrozenPages): number[] | null {
  if (a.source !== b.source || a.length !== b.length) return null;
  return [...new Set([...storedPages(a, b), ...storedPages(b, a)].map(([number]) => number))];
}
