// How QEMU carries frames on a stream socket: each behind its length, in 4 bytes with the high one first.
import { concat, get16, get32, NO_BYTES, put32 } from './bytes';
import { ETHERNET_HEADER, EtherType, IP_HEADER, MIN_FRAME } from './frames';

const LENGTH_BYTES = 4;
/** QEMU's own limit. More means that the peer speaks something else. */
export const LONGEST_FRAMED = 4096 + 65536;

/** A virtual card does not pad, and Debian 12's passt drops an IP packet with anything behind it. */
function unpadded(frame: Uint8Array): Uint8Array {
  if (frame.length > MIN_FRAME || get16(frame, 12) !== EtherType.IP) return frame;
  const length = get16(frame, ETHERNET_HEADER + 2);
  return length < IP_HEADER ? frame : frame.subarray(0, ETHERNET_HEADER + length);
}

export function withLength(sent: Uint8Array): Uint8Array {
  const frame = unpadded(sent);
  const bytes = new Uint8Array(LENGTH_BYTES + frame.length);
  put32(bytes, 0, frame.length);
  bytes.set(frame, LENGTH_BYTES);
  return bytes;
}

/** Returns what to give each piece of the stream. That returns false if a length is too great to go on from. */
export function frameReader(onFrame: (frame: Uint8Array) => void): (piece: Uint8Array) => boolean {
  let unread = NO_BYTES;
  return (piece) => {
    unread = unread.length > 0 ? concat([unread, piece]) : piece;
    while (unread.length >= LENGTH_BYTES) {
      const length = get32(unread, 0);
      if (length > LONGEST_FRAMED) return false;
      if (unread.length < LENGTH_BYTES + length) break;
      if (length > 0) onFrame(unread.subarray(LENGTH_BYTES, LENGTH_BYTES + length));
      unread = unread.subarray(LENGTH_BYTES + length);
    }
    return true;
  };
}
