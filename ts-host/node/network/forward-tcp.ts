import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { Gateway } from '../../network/gateway/gateway';
import { cannotListen, type Forwarder, type ForwarderEvents, LOOPBACK } from './forwarder';

const MAX_CLIENTS = 256;

/** Each side waits for the other to read, so a stalled one costs bounded memory. */
function carry(client: Socket, gateway: Gateway, boardPort: number, events: ForwarderEvents): void {
  let boardHasEnded = false;
  const connection = gateway.connect(boardPort, {
    onData(data) {
      events.onTraffic();
      if (!client.write(data)) connection.pause();
    },
    onEnd() {
      boardHasEnded = true;
      client.end();
    },
    onDrain: () => client.resume(),
    onClose(error) {
      if (client.destroyed) return;
      // Small stacks reset a connection that they have ended, and the client must still get all of the answer.
      if (boardHasEnded) return void client.resume();
      if (error) events.onFailure(error.message);
      // A plain close would pass a cut answer off as whole.
      client.resetAndDestroy();
    },
  });
  client
    .on('data', (data: Buffer) => {
      events.onTraffic();
      if (!connection.write(data)) client.pause();
    })
    .on('drain', () => connection.resume())
    .on('end', () => connection.end())
    .on('error', () => connection.destroy());
  events.onTraffic();
}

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
      carry(client, gateway, boardPort, events);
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
      for (const client of clients) {
        if (client.writableEnded || client.destroyed) client.destroy();
        else client.resetAndDestroy();
      }
    },
  };
}
