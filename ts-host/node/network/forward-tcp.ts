import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { Gateway } from '../../network/gateway/gateway';
import { cannotListen } from '../loopback';
import { LOOPBACK } from '../../network/addresses';
import type { Forwarder, ForwarderEvents } from './forwarder';
import { cutOff, splice } from './splice';

const MAX_CLIENTS = 256;

export async function forwardTcp(
  gateway: Gateway,
  hostPort: number,
  boardPort: number,
  events: ForwarderEvents,
): Promise<Forwarder> {
  const clients = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    clients.add(client.on('close', () => clients.delete(client)));
    try {
      splice(client, (handlers) => gateway.connect(boardPort, handlers), events);
    } catch (error) {
      events.onFailure((error as Error).message);
      client.destroy();
    }
  });
  server.maxConnections = MAX_CLIENTS;
  try {
    await once(server.listen(hostPort, LOOPBACK), 'listening');
  } catch (error) {
    throw cannotListen(hostPort, error);
  }
  server.on('error', ({ message }) => events.onFailure(message));
  return {
    hostPort: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const client of clients) cutOff(client);
    },
  };
}
