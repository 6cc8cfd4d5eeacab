// What a write leaves when the power goes before it is over. docs/power.md says which of this is a choice.

/**
 * `program` clears bits and `erase` sets them, each cell at its own pace. `rewrite` is an erase and then a
 * program. `sequence` takes whole bytes in order, as a card's controller does.
 */
export type WriteKind = 'program' | 'erase' | 'rewrite' | 'sequence';

const ERASED = 0xff;
/** The share of its time that each half of a rewrite takes. In between, all is blank. */
const PHASE = 0.45;

type Noise = () => number;

const isSame = (a: Uint8Array, b: Uint8Array): boolean => a.every((byte, at) => byte === b[at]);

function forEachChange(from: Uint8Array, to: Uint8Array, visit: (at: number, bit: number) => void): void {
  for (let at = 0; at < from.length; at++)
    for (let bits = from[at] ^ to[at]; bits !== 0; bits &= bits - 1) visit(at, bits & -bits);
}

/** Where two bits or more are to change, it is neither the old contents nor the new. */
function someBits(from: Uint8Array, to: Uint8Array, share: number, noise: Noise): Uint8Array {
  const torn = from.slice();
  let count = 0;
  forEachChange(from, to, (at, bit) => {
    count++;
    if (noise() < share * 2 ** 32) torn[at] ^= bit;
  });
  if (count < 2 || !(isSame(torn, from) || isSame(torn, to))) return torn;
  let odd = noise() % count;
  forEachChange(from, to, (at, bit) => void (odd-- === 0 && (torn[at] ^= bit)));
  return torn;
}

function someBytes(from: Uint8Array, to: Uint8Array, share: number, noise: Noise): Uint8Array {
  const changes = [...from.keys()].filter((at) => from[at] !== to[at]);
  const torn = from.slice();
  // From half as far as the time says, to half of the rest further.
  const reached = (share + noise() / 2 ** 32) / 2;
  for (const at of changes.slice(0, 1 + Math.floor(reached * (changes.length - 1)))) torn[at] = to[at];
  return torn;
}

/** `share` is how far the write has got, between 0 and 1. */
export function tear(
  kind: WriteKind,
  old: Uint8Array,
  wanted: Uint8Array,
  share: number,
  noise: Noise,
): Uint8Array {
  if (kind === 'sequence') return someBytes(old, wanted, share, noise);
  if (kind !== 'rewrite') return someBits(old, wanted, share, noise);
  const erased = new Uint8Array(old.length).fill(ERASED);
  if (share < PHASE) return someBits(old, erased, share / PHASE, noise);
  return share <= 1 - PHASE ? erased : someBits(erased, wanted, 1 - (1 - share) / PHASE, noise);
}
