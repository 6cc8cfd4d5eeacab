// The layout of Ethernet II and IPv4.
import { pooledBytes } from '../common/byte-pool';

export const ETHERNET_HEADER = 14;
/** Without the CRC. */
export const MIN_FRAME = 60;
export const MTU = 1500;
export const IP_HEADER = 20;
/** Where a packet's payload starts in a frame that we send. */
export const IP_PAYLOAD = ETHERNET_HEADER + IP_HEADER;
export const BROADCAST_MAC = 2 ** 48 - 1;

export const EtherType = { IP: 0x0800, ARP: 0x0806 } as const;
export const Protocol = { ICMP: 1, TCP: 6, UDP: 17 } as const;

export interface IpPacket {
  readonly source: number;
  readonly destination: number;
  readonly protocol: number;
  readonly payload: Uint8Array;
}

/** A frame with room for that much IP payload, which goes at IP_PAYLOAD. */
export const newIpFrame = (length: number): Uint8Array =>
  pooledBytes(Math.max(MIN_FRAME, IP_PAYLOAD + length));

/** The Internet checksum. It is 0 over bytes that hold their own. */
export function checksum(bytes: Uint8Array, start: number, end: number, sum = 0): number {
  let at = start;
  for (; at + 1 < end; at += 2) sum += (bytes[at] << 8) | bytes[at + 1];
  if (at < end) sum += bytes[at] << 8;
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}

/** What TCP and UDP add to their checksums. */
export const pseudoHeaderSum = (
  source: number,
  destination: number,
  protocol: number,
  length: number,
): number =>
  (source >>> 16) + (source & 0xffff) + (destination >>> 16) + (destination & 0xffff) + protocol + length;

export const hasGoodChecksum = (
  { source, destination, protocol, payload }: IpPacket,
  length: number,
): boolean => checksum(payload, 0, length, pseudoHeaderSum(source, destination, protocol, length)) === 0;
