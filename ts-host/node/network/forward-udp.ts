import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type { Gateway } from '../../network/gateway/gateway';
import type { UdpConversation } from '../../network/gateway/udp/udp';
import { cannotListen } from '../loopback';
import { LOOPBACK } from '../../network/addresses';
import type { Forwarder, ForwarderEvents } from './forwarder';

/** UDP has no goodbye, so beyond this the client that has been silent longest is forgotten. */
const MAX_CLIENTS = 64;

export async function forwardUdp(
  gateway: Gateway,
  hostPort: number,
  boardPort: number,
  events: ForwarderEvents,
): Promise<Forwarder> {
  const socket = createSocket('udp4');
  const conversations = new Map<string, UdpConversation>();
  try {
    await once(socket.bind(hostPort, LOOPBACK), 'listening');
  } catch (error) {
    socket.close();
    throw cannotListen(hostPort, error);
  }
  socket.on('error', ({ message }) => events.onFailure(message));
  socket.on('message', (data, { address, port }) => {
    const client = `${address}:${port}`;
    events.onTraffic();
    try {
      const conversation =
        conversations.get(client) ??
        gateway.openUdp(boardPort, (answer) => socket.send(answer, port, address));
      conversations.delete(client);
      conversations.set(client, conversation);
      conversation.send(data);
    } catch (error) {
      events.onFailure((error as Error).message);
    }
    if (conversations.size <= MAX_CLIENTS) return;
    const [[oldest, conversation]] = conversations;
    conversation.close();
    conversations.delete(oldest);
  });
  return { hostPort: socket.address().port, close: () => void socket.close() };
}
