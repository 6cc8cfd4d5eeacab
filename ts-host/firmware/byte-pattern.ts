/** Bytes in hexadecimal with blanks between, as in `3e ?? d3 32`. `??` stands for any byte, but not the first. */
export type BytePattern = string;

const ANY = -1;

const parse = (pattern: BytePattern): number[] =>
  pattern.split(' ').map((byte) => (byte === '??' ? ANY : parseInt(byte, 16)));

/** Every offset at which the pattern begins. */
export function findAll(bytes: Uint8Array, pattern: BytePattern): number[] {
  const wanted = parse(pattern);
  const found: number[] = [];
  const last = bytes.length - wanted.length;
  for (let at = bytes.indexOf(wanted[0]); at >= 0 && at <= last; at = bytes.indexOf(wanted[0], at + 1)) {
    let length = 1;
    while (length < wanted.length && (wanted[length] === ANY || wanted[length] === bytes[at + length]))
      length++;
    if (length === wanted.length) found.push(at);
  }
  return found;
}

export const contains = (bytes: Uint8Array, pattern: BytePattern): boolean =>
  findAll(bytes, pattern).length > 0;

export const isAt = (bytes: Uint8Array, at: number, pattern: BytePattern): boolean =>
  parse(pattern).every((byte, index) => byte === ANY || byte === bytes[at + index]);

export const patternOf = (...bytes: number[]): BytePattern =>
  bytes.map((byte) => byte.toString(16)).join(' ');

export const wordAt = (bytes: Uint8Array, at: number): number => bytes[at] | (bytes[at + 1] << 8);
