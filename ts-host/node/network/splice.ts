// Joins a socket of the host to a TCP connection with the board, whichever side has called.
import type { Socket } from 'node:net';
import type { TcpConnection, TcpHandlers } from '../../network/gateway/tcp/connection';
import type { ForwarderEvents } from './forwarder';

/** Each side waits for the other to read, so a stalled one costs bounded memory. */
export function splice(
  socket: Socket,
  open: (handlers: TcpHandlers) => TcpConnection,
  events: ForwarderEvents,
): TcpHandlers {
  let boardHasEnded = false;
  const handlers: TcpHandlers = {
    onData(data) {
      events.onTraffic();
      if (!socket.write(data)) connection.pause();
    },
    onEnd() {
      boardHasEnded = true;
      socket.end();
    },
    onDrain: () => socket.resume(),
    onClose(error) {
      if (socket.destroyed) return;
      // Small stacks reset a connection that they have ended, and the peer must still get all of the answer.
      if (boardHasEnded) return void socket.resume();
      if (error) events.onFailure(error.message);
      cutOff(socket);
    },
  };
  const connection = open(handlers);
  socket
    .on('data', (data: Buffer) => {
      events.onTraffic();
      if (!connection.write(data)) socket.pause();
    })
    .on('drain', () => connection.resume())
    .on('end', () => connection.end())
    .on('error', () => connection.destroy());
  events.onTraffic();
  return handlers;
}

/** With a reset, since a plain close would pass a cut answer off as whole. */
export function cutOff(socket: Socket): void {
  if (socket.writableEnded || socket.destroyed || socket.connecting) socket.destroy();
  else socket.resetAndDestroy();
}
