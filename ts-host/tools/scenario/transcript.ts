/** A pattern is tried after each character, so it is tried on no more than this. */
const LONGEST_MATCH = 4096;
/** What no step has looked at yet is kept up to this, so that endless output cannot fill the memory. */
const MOST_UNREAD = 1 << 22;

/** What one serial port has sent since the last match. */
export class Transcript {
  private readonly decoder = new TextDecoder();
  private unread = '';
  private awaited: { readonly wanted: string | RegExp; readonly onFound: () => void } | null = null;

  /** Returns the text that the byte completes. */
  add(byte: number): string {
    const text = this.decoder.decode(Uint8Array.of(byte), { stream: true });
    this.unread += text;
    const { awaited } = this;
    if (awaited && this.passMatch(awaited.wanted)) {
      this.awaited = null;
      awaited.onFound();
    } else if (awaited) {
      this.unread = this.unread.slice(
        typeof awaited.wanted === 'string' ? -awaited.wanted.length : -LONGEST_MATCH,
      );
    } else if (this.unread.length > 2 * MOST_UNREAD) this.unread = this.unread.slice(-MOST_UNREAD);
    return text;
  }

  /** Calls back once, and at once if it is there already. Returns the function that gives up. */
  await(wanted: string | RegExp, onFound: () => void): () => void {
    if (this.passMatch(wanted)) onFound();
    else this.awaited = { wanted, onFound };
    return () => (this.awaited = null);
  }

  private passMatch(wanted: string | RegExp): boolean {
    const match =
      typeof wanted === 'string'
        ? { index: this.unread.indexOf(wanted), 0: wanted }
        : wanted.exec(this.unread);
    if (!match || match.index < 0) return false;
    this.unread = this.unread.slice(match.index + match[0].length);
    return true;
  }
}
