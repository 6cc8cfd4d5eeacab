// One line about a frame, for the list of packets. Any bytes will do: a read past the end gives zeros.
import { hex, hexDigits } from '../../../ts-host/common/hex';
import { formatAddress } from '../../../ts-host/network/addresses';
import { get16, get32, latin1 } from '../../../ts-host/network/bytes';
import { ETHERNET_HEADER, EtherType, IP_HEADER, Protocol } from '../../../ts-host/network/frames';
import type { Packet } from '../../protocol';

type Description = Pick<Packet, 'protocol' | 'summary'>;

const TCP_FLAGS = ['FIN', 'SYN', 'RST', 'PSH', 'ACK', 'URG'];
const ICMP_TYPES: Record<number, string> = { 0: 'echo reply', 3: 'unreachable', 8: 'echo request' };
const DHCP_TYPES = ['discover', 'offer', 'request', 'decline', 'ack', 'nak', 'release', 'inform'];
const [DNS_PORT, DHCP_PORT] = [53, 67];
const [DHCP_OPTIONS, DHCP_MESSAGE_TYPE] = [240, 53];
const HTTP_LINE = /^(HTTP\/1\.\d \d{3}[ -~]{0,40}|[A-Z]{3,7} [!-~]{1,80}(?= HTTP\/))/;

const addressAt = (bytes: Uint8Array, at: number): string => formatAddress(get32(bytes, at));
const macAt = (bytes: Uint8Array, at: number): string =>
  Array.from(bytes.subarray(at, at + 6), (byte) => hexDigits(byte)).join(':');

function describeArp(arp: Uint8Array): string {
  const [sender, target] = [addressAt(arp, 14), addressAt(arp, 24)];
  return get16(arp, 6) === 1 ? `who has ${target}? asks ${sender}` : `${sender} is at ${macAt(arp, 8)}`;
}

function describeTcp(segment: Uint8Array, ends: string): Description {
  const data = segment.subarray(4 * (segment[12] >> 4));
  const line = HTTP_LINE.exec(latin1(data.subarray(0, 128)))?.[0];
  if (line) return { protocol: 'HTTP', summary: `${ends} ${line}` };
  const flags = TCP_FLAGS.filter((_, bit) => segment[13] & (1 << bit)).join(' ');
  return { protocol: 'TCP', summary: `${ends} ${flags}${data.length > 0 ? `, ${data.length} of data` : ''}` };
}

function dhcpType(message: Uint8Array): string {
  for (let at = DHCP_OPTIONS; at < message.length; at += message[at] === 0 ? 1 : 2 + message[at + 1])
    if (message[at] === DHCP_MESSAGE_TYPE) return DHCP_TYPES[message[at + 2] - 1] ?? 'message';
  return 'BOOTP';
}

function dnsName(message: Uint8Array): string {
  const labels: string[] = [];
  for (let at = 12; message[at] > 0 && message[at] < 64; at += 1 + message[at])
    labels.push(latin1(message.subarray(at + 1, at + 1 + message[at])));
  return labels.join('.').replace(/[^!-~]/g, '?');
}

function describeUdp(datagram: Uint8Array, ends: string): Description {
  const [ports, data] = [[get16(datagram, 0), get16(datagram, 2)], datagram.subarray(8)];
  if (ports.includes(DHCP_PORT))
    return { protocol: 'DHCP', summary: dhcpType(data) + (get32(data, 16) ? ` ${addressAt(data, 16)}` : '') };
  if (ports.includes(DNS_PORT))
    return {
      protocol: 'DNS',
      summary: `${ends} ${data[2] & 0x80 ? 'answer for' : 'query'} ${dnsName(data)}`,
    };
  return { protocol: 'UDP', summary: `${ends} ${data.length} of data` };
}

function describeIp(packet: Uint8Array): Description {
  const [from, to] = [addressAt(packet, 12), addressAt(packet, 16)];
  const payload = packet.subarray(4 * (packet[0] & 15), get16(packet, 2));
  const ends = `${from}:${get16(payload, 0)} → ${to}:${get16(payload, 2)}`;
  const offset = 8 * (get16(packet, 6) & 0x1fff);
  if (offset > 0) return { protocol: 'IP', summary: `${from} → ${to} fragment at ${offset}` };
  if (packet[9] === Protocol.TCP) return describeTcp(payload, ends);
  if (packet[9] === Protocol.UDP) return describeUdp(payload, ends);
  if (packet[9] !== Protocol.ICMP)
    return { protocol: 'IP', summary: `${from} → ${to} protocol ${packet[9]}` };
  return {
    protocol: 'ICMP',
    summary: `${from} → ${to} ${ICMP_TYPES[payload[0]] ?? `type ${payload[0] ?? 0}`}`,
  };
}

export function describeFrame(frame: Uint8Array): Description {
  const [type, payload] = [get16(frame, 12), frame.subarray(ETHERNET_HEADER)];
  if (type === EtherType.ARP) return { protocol: 'ARP', summary: describeArp(payload) };
  if (type === EtherType.IP && payload.length >= IP_HEADER) return describeIp(payload);
  return { protocol: 'Eth', summary: `${macAt(frame, 6)} → ${macAt(frame, 0)} type ${hex(type, 4)}` };
}
