import { showBytes, type Wanted } from './search';

/** What no wait has looked at yet is kept up to this, so that endless output cannot fill the memory. */
const USUALLY_KEPT = 1 << 22;

/** Where the reading of a stream has got to, in bytes from its start. */
interface Cursor {
  readonly read: number;
  readonly leastEnd: number;
}

/** The bytes that came from one source, and the one waiter on them. */
export class Stream {
  cursor: Cursor = { read: 0, leastEnd: 0 };
  /** Of all that it has had. */
  length = 0;

  private kept = new Uint8Array(256);
  private dropped = 0;
  private onByte: ((byte: number) => void) | null = null;

  constructor(private readonly mostKept = USUALLY_KEPT) {}

  get unread(): Uint8Array {
    return this.slice(this.cursor.read);
  }

  /** Of those that are still kept. */
  slice(start = 0, end = this.length): Uint8Array {
    return this.kept.subarray(Math.max(0, start - this.dropped), Math.max(0, end - this.dropped));
  }

  show(isBinary = false): string {
    return showBytes(this.slice(), 'end', isBinary);
  }

  add(byte: number): void {
    if (this.length - this.dropped === this.kept.length) this.makeRoom();
    this.kept[this.length++ - this.dropped] = byte;
    this.onByte?.(byte);
  }

  /** Reads on to the end of the next match, and calls back: at once if it is there. Returns the function that gives up. */
  await(wanted: Wanted, onFound: () => void, onError: (error: unknown) => void): () => void {
    const { unread, cursor } = this;
    const start = this.length - unread.length;
    const search = wanted.search(cursor.leastEnd - start);
    const giveUp = (): void => void (this.onByte = null);
    const look = (): void => {
      try {
        const end = search.end();
        if (end < 0) return;
        this.cursor = { ...cursor, read: start + end };
        giveUp();
        onFound();
      } catch (error) {
        giveUp();
        onError(error);
      }
    };
    for (let at = 0; at < unread.length && !search.isSettled; at++) search.feed(unread[at]);
    this.onByte = (byte) => {
      search.feed(byte);
      look();
    };
    look();
    return giveUp;
  }

  /** What it holds now can start a match, but no longer make a whole one. */
  age(): void {
    this.cursor = { ...this.cursor, leastEnd: this.length + 1 };
  }

  /** Forgets its latest bytes. */
  shorten(length: number): void {
    this.length = length;
    this.dropped = Math.min(this.dropped, length);
  }

  private makeRoom(): void {
    const { kept, mostKept } = this;
    if (kept.length >= 2 * mostKept) {
      kept.copyWithin(0, kept.length - mostKept);
      this.dropped += kept.length - mostKept;
    } else {
      this.kept = new Uint8Array(2 * kept.length);
      this.kept.set(kept);
    }
  }
}
