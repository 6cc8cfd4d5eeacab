import { InputError } from '../../../common/errors';
import { requireEthernet } from '../../../machine/network-wire';
import { tell } from '../../messages';
import type { RunFlags } from '../flags';
import { paceForClients } from '../network-pacing';
import type { RunSession } from '../session';
import { gatewayOption } from './gateway';

export async function attachNetSocket(session: RunSession, flags: RunFlags): Promise<void> {
  const { netSocket, realtime } = flags;
  if (netSocket === undefined) return;
  const rival = gatewayOption(flags);
  if (rival) throw new InputError(`--net-socket takes the gateway's place, so it cannot go with ${rival}`);
  const port = requireEthernet(session.machine, '--net-socket');
  const { connectBackEnd } = await import('../../../node/network/stream-socket');
  let hasSent = false;
  port.onFrame(() => (hasSent = true));
  const close = await connectBackEnd(port, netSocket, {
    onTraffic: realtime ? () => {} : paceForClients(session, () => hasSent),
    onLost(why) {
      tell(`the back end at ${netSocket} ${why}; the board's cable is now unplugged`);
      port.link = false;
    },
  });
  session.use({ close });
}
