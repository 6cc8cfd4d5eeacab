// Leads the firmware's calls of one port to one address and port of the host's.
import { createSocket } from 'node:dgram';
import { connect, type Socket } from 'node:net';
import type { Gateway, ListenAddress } from '../../network/gateway/gateway';
import { causeOf } from '../system-error';
import type { ForwarderEvents } from './forwarder';
import { cutOff, splice } from './splice';

/** An IPv4 address, so that nothing is looked up. */
export interface Target {
  readonly address: string;
  readonly port: number;
}

/** Beyond these the oldest is closed: a server may never end its side, and UDP has no goodbye. */
const MAX_SOCKETS = { tcp: 256, udp: 64 };

const cannotReach = (protocol: string, { address, port }: Target, error: unknown): string =>
  `the firmware's call did not reach ${protocol} ${address}:${port}: ${causeOf(error)}`;

/** Returns the function that closes it. */
export function reachTcp(
  gateway: Gateway,
  called: ListenAddress,
  target: Target,
  events: ForwarderEvents,
): () => void {
  const sockets = new Map<Socket, () => void>();
  const stopListening = gateway.listen(called, (connection) => {
    // The firmware's handshake waits for the host's, so that it sees a refusal as one.
    connection.pause();
    const socket = connect({ host: target.address, port: target.port, allowHalfOpen: true, noDelay: true });
    const onRefusal = (error: Error): void => events.onFailure(cannotReach('TCP', target, error));
    socket.on('error', onRefusal).on('close', () => sockets.delete(socket));
    socket.on('connect', () => {
      socket.off('error', onRefusal);
      events.onTraffic();
      connection.resume();
    });
    sockets.set(socket, () => (cutOff(socket), connection.destroy()));
    if (sockets.size > MAX_SOCKETS.tcp) {
      const [[oldest, close]] = sockets;
      sockets.delete(oldest);
      close();
    }
    return splice(socket, () => connection, events);
  });
  return () => {
    stopListening();
    for (const socket of sockets.keys()) cutOff(socket);
  };
}

interface Conversation {
  send(data: Uint8Array): void;
  close(): void;
}

/** A connected socket, which takes answers from the target alone. */
function openConversation(
  target: Target,
  events: ForwarderEvents,
  reply: (data: Uint8Array) => void,
): Conversation {
  const socket = createSocket('udp4');
  let early: Uint8Array[] | null = [];
  const onError = (error: Error | null): void =>
    void (error && events.onFailure(cannotReach('UDP', target, error)));
  socket.on('error', onError).on('message', (data) => {
    events.onTraffic();
    reply(data);
  });
  socket.on('connect', () => {
    for (const data of early!) socket.send(data, onError);
    early = null;
  });
  socket.connect(target.port, target.address);
  return {
    send(data: Uint8Array): void {
      if (!early) socket.send(data, onError);
      else if (early.length < MAX_SOCKETS.udp) early.push(data);
    },
    close: () => void socket.close(),
  };
}

/** Returns the function that closes it. */
export function reachUdp(
  gateway: Gateway,
  called: ListenAddress,
  target: Target,
  events: ForwarderEvents,
): () => void {
  const conversations = new Map<string, Conversation>();
  const stopListening = gateway.listenUdp(called, ({ data, address, boardPort, reply }) => {
    const key = `${boardPort} ${address}`;
    const conversation = conversations.get(key) ?? openConversation(target, events, reply);
    conversations.delete(key);
    conversations.set(key, conversation);
    events.onTraffic();
    conversation.send(data);
    if (conversations.size <= MAX_SOCKETS.udp) return;
    const [[oldest, { close }]] = conversations;
    conversations.delete(oldest);
    close();
  });
  return () => {
    stopListening();
    for (const { close } of conversations.values()) close();
  };
}
