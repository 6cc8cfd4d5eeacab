const GOLDEN_RATIO = 0x9e3779b9;

/** MurmurHash3's last step, which makes noise of a counter. */
export function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/** Gives 32 bits a call, and the same ones on any platform. */
export function noiseFrom(seed: number): () => number {
  let counter = scramble(seed);
  return () => scramble((counter = (counter + GOLDEN_RATIO) | 0)) >>> 0;
}
