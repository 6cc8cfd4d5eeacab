// Large contents of a part, such as packet RAM or a card. Blank pages take no room, and a copy shares its pages.
import type { Unit } from './unit';

export const PAGE_SHIFT = 12;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
/** Pages come in groups, so that a copy of a large card is a short list. */
const GROUP_SHIFT = 8;
const GROUP_PAGES = 1 << GROUP_SHIFT;

type Group = (Uint8Array | null)[];

/** The contents at one time. Nothing in it ever changes. */
export type FrozenPages = readonly (readonly (Uint8Array | null)[] | null)[];

export interface UnitWithContents extends Unit {
  /** A snapshot holds the written pages, and the debugger's checkpoints share them. */
  readonly contents?: PagedBytes;
  /** The contents are blank at power-on, as those of RAM are. */
  readonly volatile?: boolean;
}

/** Up to 4 GB. Addresses must lie within `length`. */
export class PagedBytes {
  private groups: (Group | null)[];
  /** What `freeze` gave, while it is still true. */
  private frozen: FrozenPages | null = null;
  /** The groups and pages that no frozen copy has, and that may therefore be changed in place. */
  private readonly own = new Set<Group | Uint8Array>();
  private writtenIndex = -1;
  private written: Uint8Array = new Uint8Array();

  constructor(
    readonly length: number,
    /** What an unwritten byte holds. */
    readonly blank = 0,
  ) {
    this.groups = new Array<Group | null>(Math.ceil(this.pageCount / GROUP_PAGES)).fill(null);
  }

  get pageCount(): number {
    return Math.ceil(this.length / PAGE_BYTES);
  }

  get(at: number): number {
    const page = this.pageAt(at >>> PAGE_SHIFT);
    return page === null ? this.blank : page[at & (PAGE_BYTES - 1)];
  }

  set(at: number, byte: number): void {
    this.writable(at >>> PAGE_SHIFT)[at & (PAGE_BYTES - 1)] = byte;
  }

  /** A copy. */
  read(at: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length).fill(this.blank);
    forEachPiece(at, length, (index, from, to, done) => {
      const page = this.pageAt(index);
      if (page) bytes.set(page.subarray(from, to), done);
    });
    return bytes;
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
    forEachPiece(at, length, (index, from, to) => {
      const page = this.pageAt(index);
      if (!page) return;
      if (to - from < PAGE_BYTES) return void this.writable(index).fill(this.blank, from, to);
      this.own.delete(page);
      this.writtenIndex = -1;
      this.writableGroup(index)[index % GROUP_PAGES] = null;
    });
  }

  /** Copies no bytes. It gives the same object again until something is written. */
  freeze(): FrozenPages {
    this.own.clear();
    this.writtenIndex = -1;
    return (this.frozen ??= [...this.groups]);
  }

  thaw(frozen: FrozenPages): void {
    this.freeze();
    this.groups = [...frozen] as Group[];
    this.frozen = frozen;
  }

  private pageAt(index: number): Uint8Array | null {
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

/** Cuts a range at the pages' ends. `done` counts the bytes before each piece. */
function forEachPiece(
  at: number,
  length: number,
  visit: (index: number, from: number, to: number, done: number) => void,
): void {
  for (let done = 0; done < length;) {
    const from = (at + done) % PAGE_BYTES;
    const to = Math.min(PAGE_BYTES, from + length - done);
    visit((at + done) >>> PAGE_SHIFT, from, to, done);
    done += to - from;
  }
}

/** The pages that have been written, in order. With `other`, only those that it does not share. */
export function* storedPages(frozen: FrozenPages, other?: FrozenPages): Generator<[number, Uint8Array]> {
  for (const [number, group] of frozen.entries()) {
    const otherGroup = other?.[number];
    if (!group || group === otherGroup) continue;
    for (const [index, page] of group.entries())
      if (page && page !== otherGroup?.[index]) yield [number * GROUP_PAGES + index, page];
  }
}
