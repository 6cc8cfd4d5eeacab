import { wireOf } from '../../../machine/network-wire';
import type { Gateway, GatewayNotice } from '../../../network/gateway/gateway';
import type { Wire } from '../../../network/wire';
import type { ForwarderEvents } from '../../../node/network/forwarder';
import { tell } from '../../messages';
import type { Forward, Reach } from '../../network-options';
import type { RunFlags } from '../flags';
import { LONGEST_HURRY, paceForClients } from '../network-pacing';
import type { FeatureHost, RunSession } from '../session';

const SCHEMES: Readonly<Record<number, string>> = { 80: 'http', 443: 'https', 8080: 'http' };

type GatewayFlags = Pick<RunFlags, 'forward' | 'reach' | 'dns'>;

/** A run, or the debugger. */
interface GatewayHost extends Pick<FeatureHost, 'machine' | 'use'> {
  tell(message: string): void;
  wire(option: string): Wire;
  /** Holds the board to wall time once it is up. Returns what to call on any traffic. */
  pace(isUp: () => boolean): () => void;
}

/** The first of the options that plug the gateway in, if any is given. */
export function gatewayOption(flags: GatewayFlags): string | undefined {
  const name = (['forward', 'reach', 'dns'] as const).find((each) => flags[each]);
  return name && `--${name}`;
}

function urlOf({ protocol, hostPort, boardPort }: Forward): string {
  const scheme = protocol === 'tcp' ? SCHEMES[boardPort] : undefined;
  return scheme ? `${scheme}://127.0.0.1:${hostPort}/` : `${protocol}://127.0.0.1:${hostPort}`;
}

function withCure({ message, wanted }: GatewayNotice): string {
  if (!wanted) return message;
  if ('name' in wanted) return `${message}; --dns NAME=ADDRESS adds it`;
  const prefix = wanted.protocol === 'udp' ? 'udp:' : '';
  return `${message}; --reach ${prefix}${wanted.port}=HOST:PORT leads it on`;
}

async function leadIn(
  host: GatewayHost,
  gateway: Gateway,
  forward: readonly Forward[],
  events: ForwarderEvents,
): Promise<void> {
  const { forwardTcp } = await import('../../../node/network/forward-tcp');
  const { forwardUdp } = await import('../../../node/network/forward-udp');
  const bound: Forward[] = [];
  for (const each of forward) {
    const open = each.protocol === 'tcp' ? forwardTcp : forwardUdp;
    const { hostPort, close } = await open(gateway, each.hostPort, each.boardPort, events);
    bound.push({ ...each, hostPort });
    host.use({ close });
  }

  const cancelWarning = host.machine.schedule(LONGEST_HURRY, () =>
    host.tell(
      `the board has shown no IP address in ${LONGEST_HURRY} emulated seconds; clients go on waiting`,
    ),
  );
  gateway.onUp((address) => {
    cancelWarning();
    for (const each of bound)
      host.tell(`the board is up: ${urlOf(each)} leads to ${address}:${each.boardPort}`);
  });
}

async function leadOut(
  host: GatewayHost,
  gateway: Gateway,
  reach: readonly Reach[],
  events: ForwarderEvents,
): Promise<void> {
  const { reachTcp, reachUdp } = await import('../../../node/network/reach');
  for (const { protocol, called, target } of reach)
    host.use({ close: (protocol === 'tcp' ? reachTcp : reachUdp)(gateway, called, target, events) });
}

export async function openGateway(host: GatewayHost, flags: GatewayFlags): Promise<void> {
  const option = gatewayOption(flags);
  if (!option) return;
  const { forward, reach, dns } = flags;
  const { Gateway } = await import('../../../network/gateway/gateway');
  const gateway = new Gateway(host.wire(option), {
    hosts: dns,
    onNotice: (notice) => host.tell(withCure(notice)),
  });
  if (!forward && !reach) return;

  // Firmware that calls out is waiting for an answer before the gateway takes it for up.
  let hasTraffic = false;
  const isUp = (): boolean => gateway.boardAddress !== null || hasTraffic;
  const onTraffic = host.pace(isUp);
  const failures = new Set<string>();
  const onFailure = (message: string): void => {
    if (!failures.has(message)) host.tell(message);
    failures.add(message);
  };
  const onCall = (): void => {
    hasTraffic = true;
    onTraffic();
  };
  if (forward) await leadIn(host, gateway, forward, { onTraffic, onFailure });
  if (reach) await leadOut(host, gateway, reach, { onTraffic: onCall, onFailure });
}

export function attachNetwork(session: RunSession, flags: RunFlags): Promise<void> {
  const { machine } = session;
  const host: GatewayHost = {
    machine,
    use: (hooks) => session.use(hooks),
    tell,
    wire: (option) => wireOf(machine, option),
    // --realtime sets the pace by itself, and never hurries.
    pace: (isUp) => (flags.realtime ? () => {} : paceForClients(session, isUp)),
  };
  return openGateway(host, flags);
}
