// What every controller needs to know about a frame.
import { pooledBytes, pooledCopy } from '../../common/byte-pool';
import { crcRegister } from '../../common/crc32';
import { MIN_FRAME } from '../../network/frames';

export const ADDRESS_BYTES = 6;
export const CRC_BYTES = 4;
/** Without the CRC. */
export const LONGEST_FRAME = 1514;

/** `headerBytes` leaves room in front. */
export function withCrc(frame: Uint8Array, headerBytes = 0): Uint8Array {
  const end = headerBytes + frame.length;
  const whole = pooledBytes(end + CRC_BYTES);
  whole.set(frame, headerBytes);
  const crc = ~crcRegister(frame);
  for (let at = 0; at < CRC_BYTES; at++) whole[end + at] = crc >> (8 * at);
  return whole;
}

/** A copy, filled up with zeros if it is short. */
export const padded = (frame: Uint8Array): Uint8Array => pooledCopy(frame, Math.max(MIN_FRAME, frame.length));

export const isForGroup = (frame: Uint8Array): boolean => (frame[0] & 1) !== 0;

export function isBroadcast(frame: Uint8Array): boolean {
  for (let at = 0; at < ADDRESS_BYTES; at++) if (frame[at] !== 0xff) return false;
  return true;
}

export const isFor = (frame: Uint8Array, address: readonly number[]): boolean =>
  address.every((byte, at) => frame[at] === byte);

/** The destination's place, 0 to 63, in a multicast filter: the first six bits of its CRC register. */
export function groupHash(frame: Uint8Array): number {
  const crc = crcRegister(frame, ADDRESS_BYTES);
  let hash = 0;
  for (let bit = 0; bit < 6; bit++) hash = (hash << 1) | ((crc >> bit) & 1);
  return hash;
}

export function passesFilter(frame: Uint8Array, filter: readonly number[]): boolean {
  const hash = groupHash(frame);
  return ((filter[hash >> 3] >> (hash & 7)) & 1) !== 0;
}
