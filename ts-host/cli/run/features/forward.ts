import { wireOf } from '../../../machine/network-wire';
import type { Forward } from '../../forward-option';
import { tell } from '../../messages';
import type { RunFlags } from '../flags';
import { LONGEST_HURRY, paceForClients } from '../network-pacing';
import type { RunSession } from '../session';

const SCHEMES: Readonly<Record<number, string>> = { 80: 'http', 443: 'https', 8080: 'http' };

function urlOf({ protocol, hostPort, boardPort }: Forward): string {
  const scheme = protocol === 'tcp' ? SCHEMES[boardPort] : undefined;
  return scheme ? `${scheme}://127.0.0.1:${hostPort}/` : `${protocol}://127.0.0.1:${hostPort}`;
}

export async function attachForward(session: RunSession, { forward, realtime }: RunFlags): Promise<void> {
  if (!forward) return;
  const { machine } = session;
  const { Gateway } = await import('../../../network/gateway/gateway');
  const { forwardTcp } = await import('../../../node/network/forward-tcp');
  const { forwardUdp } = await import('../../../node/network/forward-udp');
  const gateway = new Gateway(wireOf(machine, '--forward'), { onNotice: ({ message }) => tell(message) });
  const failures = new Set<string>();
  const events = {
    // --realtime sets the pace by itself, and never hurries.
    onTraffic: realtime ? () => {} : paceForClients(session, () => gateway.boardAddress !== null),
    onFailure(message: string): void {
      if (!failures.has(message)) tell(message);
      failures.add(message);
    },
  };

  const bound: Forward[] = [];
  for (const each of forward) {
    const open = each.protocol === 'tcp' ? forwardTcp : forwardUdp;
    const { hostPort, close } = await open(gateway, each.hostPort, each.boardPort, events);
    bound.push({ ...each, hostPort });
    session.use({ close });
  }

  const cancelWarning = machine.schedule(LONGEST_HURRY, () =>
    tell(`the board has shown no IP address in ${LONGEST_HURRY} emulated seconds; clients go on waiting`),
  );
  gateway.onUp((address) => {
    cancelWarning();
    for (const each of bound) tell(`the board is up: ${urlOf(each)} leads to ${address}:${each.boardPort}`);
  });
}
