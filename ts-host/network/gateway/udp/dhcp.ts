// A DHCP and BOOTP server with one lease, which never ends.
import { BROADCAST } from '../../addresses';
import { get32, put32 } from '../../bytes';
import type { Link } from '../link';
import type { Udp } from './udp';

export const DHCP_PORT = 67;
const CLIENT_PORT = 68;
const [BOOT_REQUEST, BOOT_REPLY] = [1, 2];
const Field = {
  HOPS: 3,
  SECONDS: 8,
  CLIENT: 12,
  YOURS: 16,
  SERVER: 20,
  NAMES: 44,
  COOKIE: 236,
  OPTIONS: 240,
};
const COOKIE = 0x63825363;
/** BOOTP's size, below which old clients take a reply for damaged. */
const REPLY_LENGTH = 300;
const Option = {
  PAD: 0,
  MASK: 1,
  ROUTER: 3,
  DNS: 6,
  REQUESTED: 50,
  LEASE: 51,
  TYPE: 53,
  SERVER: 54,
  END: 255,
};
const Type = { BOOTP: 0, DISCOVER: 1, OFFER: 2, REQUEST: 3, ACK: 5, NAK: 6, INFORM: 8 };
const FOREVER = 0xffffffff;

function findOption(message: Uint8Array, code: number): Uint8Array | undefined {
  if (get32(message, Field.COOKIE) !== COOKIE) return undefined;
  for (let at = Field.OPTIONS; at + 1 < message.length && message[at] !== Option.END;) {
    if (message[at] === code) return message.subarray(at + 2, at + 2 + message[at + 1]);
    at += message[at] === Option.PAD ? 1 : 2 + message[at + 1];
  }
  return undefined;
}

/** 255.255.255.0, or as much wider as it takes to hold both. */
function maskFor(a: number, b: number): number {
  const prefix = Math.min(24, Math.clz32(a ^ b));
  return prefix === 0 ? 0 : (-1 << (32 - prefix)) >>> 0;
}

export function serveDhcp(request: Uint8Array, lease: number, link: Link, udp: Udp): void {
  if (request.length < Field.COOKIE || request[0] !== BOOT_REQUEST) return;
  const type = findOption(request, Option.TYPE)?.[0] ?? Type.BOOTP;
  if (![Type.BOOTP, Type.DISCOVER, Type.REQUEST, Type.INFORM].includes(type)) return;
  const client = get32(request, Field.CLIENT);
  const requested = findOption(request, Option.REQUESTED);
  const board = type === Type.INFORM ? client : lease;
  const server = link.addressBeside(board);
  const isRefused = type === Type.REQUEST && (requested ? get32(requested, 0) : client) !== lease;

  const reply = new Uint8Array(REPLY_LENGTH);
  reply.set(request.subarray(0, Field.NAMES));
  reply[0] = BOOT_REPLY;
  reply[Field.HOPS] = 0;
  reply.fill(0, Field.SECONDS, Field.SECONDS + 2);
  put32(reply, Field.YOURS, isRefused || type === Type.INFORM ? 0 : lease);
  put32(reply, Field.SERVER, isRefused ? 0 : server);
  put32(reply, Field.COOKIE, COOKIE);
  let at = Field.OPTIONS;
  const add = (code: number, value: number): void => {
    reply.set([code, 4], at);
    put32(reply, at + 2, value);
    at += 6;
  };
  if (type !== Type.BOOTP) {
    reply.set([Option.TYPE, 1, type === Type.DISCOVER ? Type.OFFER : isRefused ? Type.NAK : Type.ACK], at);
    at += 3;
    add(Option.SERVER, server);
  }
  if (!isRefused) {
    if (type === Type.DISCOVER || type === Type.REQUEST) add(Option.LEASE, FOREVER);
    add(Option.MASK, maskFor(board, server));
    add(Option.ROUTER, server);
    add(Option.DNS, server);
  }
  reply[at] = Option.END;

  const keepsAddress = client !== 0 && !isRefused && type !== Type.DISCOVER;
  if (!keepsAddress) link.expectBoard(lease);
  udp.send(reply, server, DHCP_PORT, keepsAddress ? client : BROADCAST, CLIENT_PORT);
}
