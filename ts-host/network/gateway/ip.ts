// IPv4 with its fragments, and ping.
import { BROADCAST } from '../addresses';
import { concat, get16, get32, get48, put16, put32 } from '../bytes';
import {
  BROADCAST_MAC,
  checksum,
  ETHERNET_HEADER,
  EtherType,
  IP_HEADER,
  IP_PAYLOAD,
  type IpPacket,
  MTU,
  newIpFrame,
  Protocol,
} from '../frames';
import type { Link } from './link';

/** Offsets in the frame. */
const IP = { VERSION: 14, LENGTH: 16, ID: 18, FRAGMENT: 20, TTL: 22, PROTOCOL: 23, CHECKSUM: 24, SOURCE: 26 };
const IP_DESTINATION = 30;
const MORE_FRAGMENTS = 0x2000;
const OFFSET_MASK = 0x1fff;
const FRAGMENT_PAYLOAD = MTU - IP_HEADER;
export const MAX_IP_PAYLOAD = 0xffff - IP_HEADER;
const [ECHO_REPLY, UNREACHABLE, ECHO_REQUEST] = [0, 3, 8];
const ICMP_HEADER = 8;
export const Unreachable = { HOST: 1, PORT: 3 } as const;
const DHCP_SERVER_PORT = 67;

/** Tells the user, once, why the firmware gets no answer. */
export type Notice = (message: string) => void;

export class Ip {
  private nextId = 0;
  /** A board sends one packet at a time, in order, so there is one to put together. */
  private fragments: { id: number; length: number; parts: Uint8Array[] } | null = null;

  constructor(
    readonly link: Link,
    readonly notice: Notice,
  ) {}

  /** Null for a frame that is damaged, or only a part. */
  receive(frame: Uint8Array): IpPacket | null {
    const start = ETHERNET_HEADER + 4 * (frame[IP.VERSION] & 15);
    const end = ETHERNET_HEADER + get16(frame, IP.LENGTH);
    if (frame[IP.VERSION] >> 4 !== 4 || start < IP_PAYLOAD || end < start || end > frame.length)
      return this.drop('a malformed IP packet');
    if (checksum(frame, ETHERNET_HEADER, start) !== 0) return this.drop('an IP header with a wrong checksum');
    const payload = this.reassemble(frame, frame.subarray(start, end));
    if (!payload) return null;
    const [source, protocol] = [get32(frame, IP.SOURCE), frame[IP.PROTOCOL]];
    if (protocol === Protocol.UDP && get16(payload, 2) === DHCP_SERVER_PORT)
      this.link.boardMac = get48(frame, 6);
    else this.link.hear(source, get48(frame, 6));
    return { source, destination: get32(frame, IP_DESTINATION), protocol, payload };
  }

  drop(what: string): null {
    this.notice(`The gateway dropped ${what} from the board`);
    return null;
  }

  /** The frame is from `newIpFrame`, and holds `length` bytes of payload. */
  send(frame: Uint8Array, length: number, protocol: number, source: number, destination: number): void {
    this.nextId = (this.nextId + 1) & 0xffff;
    if (length <= FRAGMENT_PAYLOAD) return this.sendPart(frame, length, 0, protocol, source, destination);
    for (let offset = 0; offset < length; offset += FRAGMENT_PAYLOAD) {
      const size = Math.min(FRAGMENT_PAYLOAD, length - offset);
      const part = newIpFrame(size);
      part.set(frame.subarray(IP_PAYLOAD + offset, IP_PAYLOAD + offset + size), IP_PAYLOAD);
      const fragment = (offset >> 3) | (offset + size < length ? MORE_FRAGMENTS : 0);
      this.sendPart(part, size, fragment, protocol, source, destination);
    }
  }

  receiveIcmp(packet: IpPacket): void {
    const { source, destination, payload } = packet;
    if (payload.length < ICMP_HEADER || payload[0] !== ECHO_REQUEST) return;
    if (checksum(payload, 0, payload.length) !== 0) return void this.drop('a ping with a wrong checksum');
    if (this.link.isOurs(destination)) this.sendIcmp(ECHO_REPLY, 0, payload.subarray(4), destination, source);
    else this.refuse(packet, Unreachable.HOST);
  }

  /** Answers a packet that was meant for one host with "destination unreachable". */
  refuse({ source, destination, protocol, payload }: IpPacket, code: number): void {
    const quoted = newIpFrame(ICMP_HEADER);
    writeHeader(quoted, payload.length, 0, protocol, source, destination);
    quoted.set(payload.subarray(0, ICMP_HEADER), IP_PAYLOAD);
    // The four bytes in front of the header are the message's unused word.
    const rest = quoted.subarray(ETHERNET_HEADER - 4, IP_PAYLOAD + ICMP_HEADER);
    this.sendIcmp(
      UNREACHABLE,
      code,
      rest,
      code === Unreachable.PORT ? destination : this.link.address,
      source,
    );
  }

  private sendIcmp(type: number, code: number, rest: Uint8Array, source: number, destination: number): void {
    const length = 4 + rest.length;
    const frame = newIpFrame(length);
    frame.set([type, code], IP_PAYLOAD);
    frame.set(rest, IP_PAYLOAD + 4);
    put16(frame, IP_PAYLOAD + 2, checksum(frame, IP_PAYLOAD, IP_PAYLOAD + length));
    this.send(frame, length, Protocol.ICMP, source, destination);
  }

  private sendPart(
    frame: Uint8Array,
    length: number,
    fragment: number,
    protocol: number,
    source: number,
    destination: number,
  ): void {
    put16(frame, IP.ID, this.nextId);
    writeHeader(frame, length, fragment, protocol, source, destination);
    this.link.send(frame, EtherType.IP, destination === BROADCAST ? BROADCAST_MAC : this.link.boardMac);
  }

  private reassemble(frame: Uint8Array, part: Uint8Array): Uint8Array | null {
    const field = get16(frame, IP.FRAGMENT);
    const [offset, isLast] = [8 * (field & OFFSET_MASK), (field & MORE_FRAGMENTS) === 0];
    if (offset === 0 && isLast) return part;
    const id = get16(frame, IP.ID);
    if (offset === 0) this.fragments = { id, length: 0, parts: [] };
    const { fragments } = this;
    if (fragments?.id !== id || fragments.length !== offset) return null;
    if (part.length === 0 || offset + part.length > MAX_IP_PAYLOAD) return null;
    fragments.parts.push(part);
    fragments.length += part.length;
    if (!isLast) return null;
    this.fragments = null;
    return concat(fragments.parts);
  }
}

function writeHeader(
  frame: Uint8Array,
  length: number,
  fragment: number,
  protocol: number,
  source: number,
  destination: number,
): void {
  frame[IP.VERSION] = 0x45;
  put16(frame, IP.LENGTH, IP_HEADER + length);
  put16(frame, IP.FRAGMENT, fragment);
  frame[IP.TTL] = 64;
  frame[IP.PROTOCOL] = protocol;
  put32(frame, IP.SOURCE, source);
  put32(frame, IP_DESTINATION, destination);
  put16(frame, IP.CHECKSUM, checksum(frame, ETHERNET_HEADER, IP_PAYLOAD));
}
