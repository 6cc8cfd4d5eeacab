// An IPv4 address is an unsigned 32-bit number here, and dotted text for the user.
import { refuse } from '../common/arguments';

export const BROADCAST = 0xffffffff;

export function parseAddress(text: string): number | null {
  if (!/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) return null;
  const bytes = text.split('.').map(Number);
  return bytes.every((byte) => byte < 256) ? bytes.reduce((address, byte) => address * 256 + byte) : null;
}

export const formatAddress = (address: number): string =>
  `${address >>> 24}.${(address >>> 16) & 0xff}.${(address >>> 8) & 0xff}.${address & 0xff}`;

/** Whether one interface on a wire can have it: it is not "this network", loopback, multicast or broadcast. */
export function isHostAddress(address: number): boolean {
  const first = address >>> 24;
  return first !== 0 && first !== 127 && first < 224;
}

export function requireAddress(value: unknown, name: string): number {
  const address = typeof value === 'string' ? parseAddress(value) : null;
  if (address !== null && isHostAddress(address)) return address;
  return refuse(name, 'an IPv4 address that a host on Ethernet can have, such as 192.168.0.3', value);
}

/** Another host in every subnet that can hold this one, since nothing on the wire tells the netmask. */
export const neighbourOf = (address: number): number =>
  ((address & ~3) | ((address & 3) === 1 ? 2 : 1)) >>> 0;

/** Where every server listens, unless its user names a host. */
export const LOOPBACK = '127.0.0.1';
