import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../common/errors';
import { causeOf } from '../system-error';
import type { Endpoint } from './endpoint';
import { Jack } from './jack';

const MAX_CLIENTS = 16;
const LINGER_MS = 200;

const joinAddress = (host: string, port: number): string =>
  `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** Closing a socket that has unread input resets it, and the client would lose the last of our output. */
async function hangUp(client: Socket): Promise<void> {
  if (client.destroyed) return;
  const closed = new Promise((resolve) => client.once('close', resolve));
  client.unpipe().resume().end();
  await Promise.race([closed, sleep(LINGER_MS, undefined, { ref: false })]);
  client.destroy();
}

/**
 * Serves one client at a time. One that has finished sending still gets output, until the next takes over.
 * `adapt` puts a protocol between a client and the port.
 */
export async function openTcp(
  host: string,
  port: number,
  adapt = (client: Socket): Duplex => client,
): Promise<Endpoint> {
  const jack = new Jack();
  const waiting: Socket[] = [];
  let current: Socket | undefined;

  const serveNext = (): void => {
    while (waiting.length > 0 && (!current || current.readableEnded || current.destroyed)) {
      current = waiting.shift()!;
      jack.plug(adapt(current));
    }
  };
  const server = createServer({ allowHalfOpen: true, pauseOnConnect: true, noDelay: true }, (client) => {
    client
      .on('error', () => client.destroy())
      .on('end', serveNext)
      .on('close', serveNext);
    waiting.push(client);
    serveNext();
  });
  server.maxConnections = MAX_CLIENTS;

  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new InputError(`cannot listen on ${joinAddress(host, port)}: ${causeOf(error)}`);
  }
  const bound = server.address() as AddressInfo;
  return {
    input: jack.input,
    output: jack.output,
    announcement: `listens on ${joinAddress(bound.address, bound.port)}`,
    close: async () => {
      server.close();
      for (const client of waiting.splice(0)) client.destroy();
      if (current) await hangUp(current);
    },
  };
}
