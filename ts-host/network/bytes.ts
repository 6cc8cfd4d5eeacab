// Fields in network order. A read past the end gives zeros.

export const get16 = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1];

export const get32 = (bytes: Uint8Array, at: number): number =>
  ((get16(bytes, at) << 16) | get16(bytes, at + 2)) >>> 0;

/** A hardware address fits a number. */
export const get48 = (bytes: Uint8Array, at: number): number =>
  get16(bytes, at) * 2 ** 32 + get32(bytes, at + 2);

export function put16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >>> 8;
  bytes[at + 1] = value;
}

export function put32(bytes: Uint8Array, at: number, value: number): void {
  put16(bytes, at, value >>> 16);
  put16(bytes, at + 2, value);
}

export function put48(bytes: Uint8Array, at: number, value: number): void {
  put16(bytes, at, Math.floor(value / 2 ** 32));
  put32(bytes, at + 2, value >>> 0);
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function concat(chunks: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** One character a byte. */
export function latin1(bytes: Uint8Array, length = bytes.length): string {
  let text = '';
  for (let at = 0; at < length; at += 4096)
    text += String.fromCharCode.apply(
      null,
      bytes.subarray(at, Math.min(at + 4096, length)) as unknown as number[],
    );
  return text;
}
