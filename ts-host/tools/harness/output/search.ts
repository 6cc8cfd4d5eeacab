// What a test looks for in the firmware's bytes, and how it shows them.
import { quoted } from '../../../common/arguments';
import { hexBytes } from '../../../common/hex';
import { fromLatin1, toLatin1 } from '../../../common/latin1';

/** Is fed a stream's bytes in turn. */
export interface Search {
  feed(byte: number): void;
  /** How many of them there are up to the end of the match, or -1. */
  end(): number;
  /** No further byte could change that end. */
  readonly isSettled: boolean;
}

export interface Wanted {
  /** For messages. */
  readonly name: string;
  /** Whether a failure should show the output as bytes. */
  readonly isBinary: boolean;
  /** A match that ends before `leastEnd` does not count. */
  search(leastEnd: number): Search;
}

export type Data = string | readonly number[] | Uint8Array;

const SHOWN = { characters: 400, bytes: 64 };

export const bytesOf = (data: Data): Uint8Array =>
  typeof data === 'string' ? new TextEncoder().encode(data) : Uint8Array.from(data);

class ExactSearch implements Search {
  private readonly latest: Uint8Array;
  private count = 0;
  private matchEnd: number;

  constructor(
    private readonly wanted: Uint8Array,
    private readonly leastEnd: number,
  ) {
    this.latest = new Uint8Array(wanted.length);
    this.matchEnd = wanted.length === 0 ? 0 : -1;
  }

  get isSettled(): boolean {
    return this.matchEnd >= 0;
  }

  feed(byte: number): void {
    const { wanted, latest } = this;
    const { length } = wanted;
    latest[this.count++ % length] = byte;
    const { count } = this;
    if (byte !== wanted[length - 1] || count < length || count < this.leastEnd || this.isSettled) return;
    if (wanted.every((each, index) => each === latest[(count + index) % length])) this.matchEnd = count;
  }

  end(): number {
    return this.matchEnd;
  }
}

/** Text stands for its UTF-8. */
export function wantData(data: Data): Wanted {
  const bytes = bytesOf(data);
  const isText = typeof data === 'string';
  return {
    name: isText ? quoted(data) : showBytes(bytes, 'start', true),
    isBinary: !isText,
    search: (leastEnd) => new ExactSearch(bytes, leastEnd),
  };
}

/** For what must not come. Firmware of the Rabbit's time mostly sends Latin-1, which must not slip past. */
export function spellingsOf(data: Data): Wanted[] {
  const wanted = wantData(data);
  if (typeof data !== 'string' || !/^[^\u0100-\uffff]*$/.test(data) || !/[\x80-\xff]/.test(data))
    return [wanted];
  return [wanted, { ...wantData(fromLatin1(data)), name: wanted.name }];
}

export function isIn(wanted: Wanted, bytes: Uint8Array): boolean {
  const search = wanted.search(0);
  for (let at = 0; at < bytes.length && !search.isSettled; at++) search.feed(bytes[at]);
  return search.end() >= 0;
}

/** As text, in which a byte that is not UTF-8 is spelt `\xD2`. */
export function spelledOut(bytes: Uint8Array): string {
  return toLatin1(bytes).replace(/[\xc2-\xf4][\x80-\xbf]{1,3}|[\x80-\xff]/g, (run) => {
    const part = fromLatin1(run);
    const text = new TextDecoder().decode(part);
    return text.includes('\ufffd') ? `\\x${hexBytes(part).replaceAll(' ', '\\x')}` : text;
  });
}

/** One end of the bytes: as text in quotes if they are text, and else in hex. */
export function showBytes(bytes: Uint8Array, side: 'start' | 'end', isBinary = false): string {
  if (bytes.length === 0) return 'none';
  const take = <T extends string | Uint8Array>(all: T, most: number, show: (part: T) => string): string => {
    if (all.length <= most) return show(all);
    return side === 'end' ? `...${show(all.slice(-most) as T)}` : `${show(all.slice(0, most) as T)}...`;
  };
  // A wait may have ended within a character.
  const text = take(bytes, 8 * SHOWN.characters, (part) => new TextDecoder().decode(part, { stream: true }));
  const asText = take(text, SHOWN.characters, JSON.stringify);
  const asHex = take(bytes, SHOWN.bytes, (part) => `[${hexBytes(part)}]`);
  const odd = asText.match(/\ufffd|\\u00(?!1b)/g)?.length ?? 0;
  if (isBinary || text === '' || 4 * odd > Math.min(text.length, SHOWN.characters)) return asHex;
  return asText.includes('\ufffd') ? `${asText}, which is not all UTF-8: ${asHex}` : asText;
}
