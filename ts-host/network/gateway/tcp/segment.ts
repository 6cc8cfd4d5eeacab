import { get16, get32, put16, put32 } from '../../bytes';
import {
  checksum,
  hasGoodChecksum,
  IP_HEADER,
  IP_PAYLOAD,
  type IpPacket,
  MTU,
  newIpFrame,
  Protocol,
  pseudoHeaderSum,
} from '../../frames';
import type { Ip } from '../ip';

export const [FIN, SYN, RST, PSH, ACK] = [1, 2, 4, 8, 16];
const TCP_HEADER = 20;
const MAX_SEGMENT = MTU - IP_HEADER - TCP_HEADER;
const DEFAULT_SEGMENT = 536;
const [OPTION_END, OPTION_NOP, OPTION_MSS] = [0, 1, 2];
const MSS_OPTION = [OPTION_MSS, 4, MAX_SEGMENT >> 8, MAX_SEGMENT & 0xff];

/** The two ends of a connection. */
export interface Ends {
  readonly address: number;
  readonly port: number;
  readonly boardAddress: number;
  readonly boardPort: number;
}

/** One from the board. Sequence numbers are signed, so that `(a - b) | 0` says how far a is ahead of b. */
export interface Segment extends Ends {
  readonly seq: number;
  readonly ack: number;
  readonly flags: number;
  readonly window: number;
  /** The most data that its sender takes in one segment, if this is a SYN. */
  readonly mss: number;
  readonly data: Uint8Array;
}

function readMss(bytes: Uint8Array, end: number): number {
  for (let at = TCP_HEADER; at + 4 <= end && bytes[at] !== OPTION_END;) {
    if (bytes[at] === OPTION_MSS) return Math.min(MAX_SEGMENT, get16(bytes, at + 2) || DEFAULT_SEGMENT);
    at += bytes[at] === OPTION_NOP ? 1 : Math.max(2, bytes[at + 1]);
  }
  return DEFAULT_SEGMENT;
}

export function readSegment(ip: Ip, packet: IpPacket): Segment | null {
  const { payload } = packet;
  const start = 4 * (payload[12] >> 4);
  if (start < TCP_HEADER || start > payload.length) return ip.drop('a malformed TCP segment');
  if (!hasGoodChecksum(packet, payload.length)) return ip.drop('a TCP segment with a wrong checksum');
  return {
    address: packet.destination,
    port: get16(payload, 2),
    boardAddress: packet.source,
    boardPort: get16(payload, 0),
    seq: get32(payload, 4) | 0,
    ack: get32(payload, 8) | 0,
    flags: payload[13],
    window: get16(payload, 14),
    mss: readMss(payload, start),
    data: payload.subarray(start),
  };
}

export function sendSegment(
  ip: Ip,
  { address, port, boardAddress, boardPort }: Ends,
  flags: number,
  seq: number,
  ack: number,
  window: number,
  data?: Uint8Array,
): void {
  const header = TCP_HEADER + (flags & SYN ? MSS_OPTION.length : 0);
  const length = header + (data?.length ?? 0);
  const frame = newIpFrame(length);
  put16(frame, IP_PAYLOAD, port);
  put16(frame, IP_PAYLOAD + 2, boardPort);
  put32(frame, IP_PAYLOAD + 4, seq);
  put32(frame, IP_PAYLOAD + 8, flags & ACK ? ack : 0);
  put16(frame, IP_PAYLOAD + 12, (header << 10) | flags);
  put16(frame, IP_PAYLOAD + 14, window);
  if (flags & SYN) frame.set(MSS_OPTION, IP_PAYLOAD + TCP_HEADER);
  if (data) frame.set(data, IP_PAYLOAD + header);
  const sum = pseudoHeaderSum(address, boardAddress, Protocol.TCP, length);
  put16(frame, IP_PAYLOAD + 16, checksum(frame, IP_PAYLOAD, IP_PAYLOAD + length, sum));
  ip.send(frame, length, Protocol.TCP, address, boardAddress);
}

/** Answers a segment that belongs to no connection. */
export function sendReset(ip: Ip, segment: Segment): void {
  const { flags, seq, ack, data } = segment;
  if (flags & RST) return;
  if (flags & ACK) return sendSegment(ip, segment, RST, ack, 0, 0);
  sendSegment(ip, segment, RST | ACK, 0, seq + data.length + (flags & SYN ? 1 : 0) + (flags & FIN), 0);
}
