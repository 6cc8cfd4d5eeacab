// V8 takes a typed array of over 64 bytes from malloc, which costs more than all else that a frame needs.

const SLAB_BYTES = 0x8000;

/** Hands out zeroed arrays that share their `buffer` with each other. One of them keeps all of that alive. */
export function createBytePool(): (length: number) => Uint8Array<ArrayBuffer> {
  let slab = new ArrayBuffer(0);
  let used = 0;
  return (length) => {
    if (length > SLAB_BYTES / 4) return new Uint8Array(length);
    if (used + length > slab.byteLength) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
    used += length;
    return new Uint8Array(slab, used - length, length);
  };
}

/** For bytes that are soon let go, and that no user's code gets to hold. */
export const pooledBytes = createBytePool();

/** With zeros after it, up to `length`. */
export function pooledCopy(bytes: Uint8Array, length = bytes.length): Uint8Array<ArrayBuffer> {
  const copy = pooledBytes(length);
  copy.set(bytes);
  return copy;
}

/** Up to this many, a loop is faster than making a view. */
const SHORT_COPY = 96;

export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start <= SHORT_COPY) for (let index = start; index < end; index++) to[at++] = from[index];
  else to.set(end - start === from.length ? from : from.subarray(start, end), at);
}
