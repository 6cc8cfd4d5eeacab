// What the board's cable leads to: --forward and --reach through the gateway, or --net-socket in its place.
import { InputError } from '../../../common/errors';
import { requireEthernet, wireOf } from '../../../machine/network-wire';
import type { Gateway } from '../../../network/gateway/gateway';
import type { Wire } from '../../../network/wire';
import type { ForwarderEvents } from '../../../node/network/forwarder';
import type { Options } from '../../../tools/harness/options';
import type { Forward, Reach } from '../../../tools/harness/options/network';
import { LONGEST_HURRY, paceForClients } from '../network-pacing';
import type { FeatureHost, RunSession } from '../session';

const SCHEMES: Readonly<Record<number, string>> = { 80: 'http', 443: 'https', 8080: 'http' };

/** Holds the board to wall time once it is up. Returns what to call on any traffic. */
type Pace = (isUp: () => boolean) => () => void;

function urlOf({ protocol, hostPort, boardPort }: Forward): string {
  const scheme = protocol === 'tcp' ? SCHEMES[boardPort] : undefined;
  return scheme ? `${scheme}://127.0.0.1:${hostPort}/` : `${protocol}://127.0.0.1:${hostPort}`;
}

async function leadIn(
  host: FeatureHost,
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
  host: FeatureHost,
  gateway: Gateway,
  reach: readonly Reach[],
  events: ForwarderEvents,
): Promise<void> {
  const { reachTcp, reachUdp } = await import('../../../node/network/reach');
  for (const { protocol, called, target } of reach)
    host.use({ close: (protocol === 'tcp' ? reachTcp : reachUdp)(gateway, called, target, events) });
}

async function openGateway(host: FeatureHost, { forward, reach }: Options, pace: Pace): Promise<void> {
  if (!forward && !reach) return;
  const gateway = host.harness.gateway(forward ? '--forward' : '--reach', true);
  // Firmware that calls out is waiting for an answer before the gateway takes it for up.
  let hasTraffic = false;
  const isUp = (): boolean => gateway.boardAddress !== null || hasTraffic;
  const onTraffic = pace(isUp);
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

async function openBackEnd(host: FeatureHost, path: string, pace: Pace, wire: Wire): Promise<void> {
  const { connectBackEnd } = await import('../../../node/network/stream-socket');
  let hasSent = false;
  wire.onFrame(() => (hasSent = true));
  const close = await connectBackEnd(wire, path, {
    onTraffic: pace(() => hasSent),
    onLost(why) {
      host.tell(`the back end at ${path} ${why}; the board's cable is now unplugged`);
      requireEthernet(host.machine, '--net-socket').link = false;
    },
  });
  host.use({ close });
}

/** `through` comes between a back end and the board. */
export async function openNetwork(
  host: FeatureHost,
  options: Options,
  pace: Pace,
  through = (wire: Wire): Wire => wire,
): Promise<void> {
  if (options.netSocket === undefined) return openGateway(host, options, pace);
  const rival = (['forward', 'reach', 'dns'] as const).find((name) => options[name]);
  if (rival || host.harness.hasGateway)
    throw new InputError(
      `--net-socket takes the gateway's place, so it cannot go with ${rival ? `--${rival}` : 'the steps that use it'}`,
    );
  return openBackEnd(host, options.netSocket, pace, through(wireOf(host.machine, '--net-socket')));
}

/** --realtime sets the pace by itself, and never hurries. */
export const attachNetwork = (session: RunSession, options: Options): Promise<void> =>
  openNetwork(session, options, (isUp) => (options.realtime ? () => {} : paceForClients(session, isUp)));
