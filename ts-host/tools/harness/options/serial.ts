import type { SerialPorts } from '../../../chip/peripherals/serial/types';
import { LOOPBACK } from '../../../network/addresses';
import { BadValue, parseTcpPort } from '../../../common/values';

export type PortName = keyof SerialPorts;

export type SerialTarget =
  | { readonly kind: 'stdio' }
  | { readonly kind: 'pty' }
  | { readonly kind: 'tcp' | 'rfc2217'; readonly host: string; readonly port: number }
  | { readonly kind: 'file'; readonly path: string };

export type SerialWiring = Partial<Record<PortName, SerialTarget>>;

function parseTarget(text: string): SerialTarget {
  if (text === 'stdio' || text === 'pty') return { kind: text };
  if (/^file:./s.test(text)) return { kind: 'file', path: text.slice('file:'.length) };
  const [, kind, ipv6, host, port] = /^(tcp|rfc2217):(?:\[(.+)\]:|([^:]+):)?([^:]*)$/.exec(text) ?? [];
  if (port !== undefined)
    return { kind: kind as 'tcp' | 'rfc2217', host: ipv6 ?? host ?? LOOPBACK, port: parseTcpPort(port) };
  throw new BadValue(
    'Expected stdio, tcp:PORT, tcp:HOST:PORT, rfc2217:PORT, pty or file:PATH after the "=".',
  );
}

export const portOnStdio = (wiring: SerialWiring = {}): PortName | undefined =>
  Object.entries(wiring).find(([, { kind }]) => kind === 'stdio')?.[0] as PortName | undefined;

/** Adds one `--serial X=TARGET` to those before it. */
export function parseSerial(text: string, wiring: SerialWiring = {}): SerialWiring {
  if (!/^[a-f]=/i.test(text)) throw new BadValue('Expected a port from A to F and "=", as in A=stdio.');
  const [name, target] = [text[0].toUpperCase() as PortName, parseTarget(text.slice(2))];
  if (name in wiring) throw new BadValue(`Port ${name} is already connected.`);
  const rival = target.kind === 'stdio' && portOnStdio(wiring);
  if (rival) throw new BadValue(`Port ${rival} is already on stdio.`);
  return { ...wiring, [name]: target };
}

/** The console is on stdio unless it is sent elsewhere, or another port has stdio. */
export const withDefaultPort = (wiring: SerialWiring = {}, console: PortName = 'A'): SerialWiring =>
  portOnStdio(wiring) ? wiring : { [console]: { kind: 'stdio' }, ...wiring };
