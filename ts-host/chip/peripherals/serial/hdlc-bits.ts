// HDLC's CRC and line codes. Bits go lowest first throughout.

export const CRC_PRESET = 0xffff;
/** What the CRC register holds after a frame and its own inverted CRC. */
export const CRC_RESIDUE = 0xf0b8;
/** x^16 + x^12 + x^5 + 1, reflected. */
const CRC_POLYNOMIAL = 0x8408;

export function updateCrc(crc: number, bits: number, length: number): number {
  for (let i = 0; i < length; i++) crc = (crc >> 1) ^ ((crc ^ (bits >> i)) & 1 ? CRC_POLYNOMIAL : 0);
  return crc;
}

/** Pulses of the timer in a bit cell, and edges of an external clock. */
export const INTERNAL_CELL = 16;
export const EXTERNAL_CELL = 2;

/** `level` is Manchester; `space` (FM0) and `mark` (FM1) change in mid-cell for a zero and for a one. */
export type Encoding = 'nrz' | 'nrzi' | 'level' | 'space' | 'mark';

/** By the top three bits of SxER. */
export const ENCODINGS: readonly Encoding[] = [
  'nrz',
  'nrz',
  'nrzi',
  'nrzi',
  'level',
  'level',
  'space',
  'mark',
];

/** The line's level in each half of each cell, given its level before them. */
export function encode(encoding: Encoding, bits: number, length: number, before: number): number {
  let halves = 0;
  let level = before;
  for (let i = 0; i < length; i++) {
    const bit = (bits >> i) & 1;
    let first = bit;
    if (encoding === 'nrz') level = bit;
    else if (encoding === 'level') level = bit ^ 1;
    else if (encoding === 'nrzi') first = level ^= bit ^ 1;
    else {
      first = level ^ 1;
      level = first ^ bit ^ Number(encoding === 'space');
    }
    halves |= (first | (level << 1)) << (2 * i);
  }
  return halves;
}
