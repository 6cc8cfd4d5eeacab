import { BadValue } from '../../../common/values';
import { formatAddress, isHostAddress, parseAddress } from '../../../network/addresses';
import type { ListenAddress } from '../../../network/gateway/gateway';
import { canonicalName, isHostName } from '../../../network/gateway/udp/dns';

export interface Forward {
  readonly protocol: 'tcp' | 'udp';
  /** 0 takes a free one. */
  readonly hostPort: number;
  readonly boardPort: number;
}

/** Adds one `--forward` to those before it. */
export function parseForward(text: string, earlier: readonly Forward[] = []): Forward[] {
  const match = /^(?:(tcp|udp):)?(\d+):(\d+)$/.exec(text);
  if (!match) throw new BadValue('Expected [udp:]HOSTPORT:BOARDPORT, as in 8080:80.');
  const protocol = match[1] === 'udp' ? 'udp' : 'tcp';
  const [hostPort, boardPort] = [Number(match[2]), Number(match[3])];
  if (hostPort > 0xffff) throw new BadValue("The host's port must be from 0 to 65535.");
  if (boardPort < 1 || boardPort > 0xffff) throw new BadValue("The board's port must be from 1 to 65535.");
  if (hostPort > 0 && earlier.some((other) => other.protocol === protocol && other.hostPort === hostPort))
    throw new BadValue(`Port ${hostPort} is already forwarded.`);
  return [...earlier, { protocol, hostPort, boardPort }];
}

export interface Reach {
  readonly protocol: 'tcp' | 'udp';
  /** What the firmware calls. */
  readonly called: ListenAddress;
  readonly target: { readonly address: string; readonly port: number };
}

function portIn(text: string): number {
  const port = Number(text);
  if (port < 1 || port > 0xffff) throw new BadValue('A port must be from 1 to 65535.');
  return port;
}

function addressIn(text: string): number {
  const address = parseAddress(text);
  if (!address) throw new BadValue(`Expected an IPv4 address such as 127.0.0.1, not "${text}".`);
  return address;
}

/** Adds one `--reach` to those before it. */
export function parseReach(text: string, earlier: readonly Reach[] = []): Reach[] {
  const match = /^(?:(tcp|udp):)?(?:([^:=]+):)?(\d+)=([^:=]+):(\d+)$/.exec(text);
  if (!match) throw new BadValue('Expected [udp:][ADDRESS:]PORT=HOST:PORT, as in 25=127.0.0.1:2525.');
  const protocol = match[1] === 'udp' ? 'udp' : 'tcp';
  const port = portIn(match[3]);
  const called = match[2] === undefined ? port : { address: formatAddress(addressIn(match[2])), port };
  const target = { address: formatAddress(addressIn(match[4])), port: portIn(match[5]) };
  const key = JSON.stringify([protocol, called]);
  if (earlier.some((other) => JSON.stringify([other.protocol, other.called]) === key))
    throw new BadValue(`Port ${port} already leads somewhere.`);
  return [...earlier, { protocol, called, target }];
}

/** Adds one `--dns` to the table. */
export function parseDns(
  text: string,
  earlier: Readonly<Record<string, string>> = {},
): Record<string, string> {
  const [, given = '', address = ''] = /^([^=]*)=(.*)$/.exec(text) ?? [];
  if (!isHostName(given)) throw new BadValue('Expected NAME=ADDRESS, as in mail.example=10.0.2.2.');
  const name = canonicalName(given);
  if (Object.hasOwn(earlier, name)) throw new BadValue(`${name} already has an address.`);
  if (!isHostAddress(addressIn(address)))
    throw new BadValue(
      `A board cannot call ${address} over Ethernet. Give one such as 10.0.2.2, and lead it on with --reach.`,
    );
  return { ...earlier, [name]: address };
}
