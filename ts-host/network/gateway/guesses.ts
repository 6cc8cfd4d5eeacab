// Where a board that says nothing may be. Its address is nearly always in its memory, as text or as four bytes.
import { isHostAddress, parseAddress } from '../addresses';
import { get32, latin1 } from '../bytes';

const DOT = 0x2e;
const LONGEST_TEXT = '255.255.255.255'.length;
/** Each is tried whole, for firmware that keeps its address only as the operands of four compares. */
const USUAL_SUBNETS = ['192.168.0.0', '192.168.1.0', '192.168.2.0', '10.10.6.0', '10.0.0.0', '10.0.2.0'];
const HOME_PREFIX = 0xc0a8;

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
const isPrivate = (address: number): boolean =>
  address >>> 24 === 10 || address >>> 20 === 0xac1 || address >>> 16 === 0xa9fe;

/** Node's Buffer finds a byte many times faster than a plain array does. */
const searchable = (bytes: Uint8Array): Uint8Array =>
  typeof Buffer === 'function' ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) : bytes;

function* inText(memories: readonly Uint8Array[]): Generator<number> {
  for (const bytes of memories.map(searchable)) {
    for (let dot = bytes.indexOf(DOT); dot >= 0; dot = bytes.indexOf(DOT, dot + 1)) {
      let start = dot;
      while (start > dot - 3 && isDigit(bytes[start - 1])) start--;
      if (start === dot || !isDigit(bytes[dot + 1])) continue;
      const [text = ''] =
        /^(\d+\.){3}\d{1,3}/.exec(latin1(bytes.subarray(start, start + LONGEST_TEXT))) ?? [];
      yield parseAddress(text) ?? 0;
    }
  }
}

const backward32 = (bytes: Uint8Array, at: number): number =>
  ((bytes[at + 3] << 24) | (bytes[at + 2] << 16) | (bytes[at + 1] << 8) | bytes[at]) >>> 0;

/** In network order, and in the Rabbit's. */
function* inBinary(memories: readonly Uint8Array[], fits: (address: number) => boolean): Generator<number> {
  for (const bytes of memories) {
    for (let at = 0; at + 4 <= bytes.length; at++) {
      // Most memory is blank.
      if (bytes[at] === bytes[at + 3] && (bytes[at] === 0 || bytes[at] === 0xff)) continue;
      const forward = get32(bytes, at);
      const backward = backward32(bytes, at);
      if (fits(forward)) yield forward;
      if (fits(backward)) yield backward;
    }
  }
}

/** What `inBinary` finds in 192.168/16, in the same order. Every run looks for these, so it skips ahead. */
function* homeInBinary(memories: readonly Uint8Array[]): Generator<number> {
  const [first, second] = [HOME_PREFIX >> 8, HOME_PREFIX & 0xff];
  for (const bytes of memories.map(searchable)) {
    const found: { at: number; address: number }[] = [];
    for (let at = bytes.indexOf(second); at >= 0; at = bytes.indexOf(second, at + 1)) {
      if (bytes[at + 1] === first && at >= 2) found.push({ at: at - 2, address: backward32(bytes, at - 2) });
      if (bytes[at - 1] === first && at + 2 < bytes.length)
        found.push({ at: at - 1, address: get32(bytes, at - 1) });
    }
    for (const { address } of found.sort((a, b) => a.at - b.at)) yield address;
  }
}

function* range(first: number, count: number): Generator<number> {
  for (let address = first; address < first + count; address++) yield address;
}

/** Up to `limit` from each source, and none twice. */
function* distinct(limit: number, sources: readonly Iterable<number>[]): Generator<number> {
  const seen = new Set<number>();
  for (const source of sources) {
    const full = seen.size + limit;
    for (const address of source) {
      if (seen.size >= full) break;
      if (!isHostAddress(address) || seen.has(address)) continue;
      seen.add(address);
      yield address;
    }
  }
}

export const likelyAddresses = (memories: readonly Uint8Array[]): Generator<number> =>
  distinct(16, [inText(memories), homeInBinary(memories)]);

/** The likeliest first. */
export const possibleAddresses = (memories: readonly Uint8Array[]): Generator<number> =>
  distinct(0x10000, [
    inText(memories),
    homeInBinary(memories),
    inBinary(memories, isPrivate),
    ...USUAL_SUBNETS.map((subnet) => range(parseAddress(subnet)! + 1, 254)),
    inBinary(memories, isHostAddress),
    range(HOME_PREFIX * 0x10000, 0x10000),
  ]);
