// A second gateway plays the firmware. The servers are Node's, on loopback.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { Gateway } from '../../network/gateway/gateway';
import type { Wire } from '../../network/wire';
import { reachTcp, reachUdp } from './reach';

const [BOARD, ROUTER, address] = ['10.0.2.15', '10.0.2.2', '127.0.0.1'];

function network() {
  const ends: ((frame: Uint8Array) => void)[] = [];
  const wire = (end: number): Wire => ({
    onFrame: (listener) => ((ends[end] = listener), () => (ends[end] = () => {})),
    write: (frame) => void setImmediate(() => ends[1 - end](frame)),
    schedule(seconds, callback) {
      const timer = setTimeout(callback, 1000 * seconds);
      return () => clearTimeout(timer);
    },
  });
  const gateway = new Gateway(wire(0), { address: ROUTER });
  const firmware = new Gateway(wire(1), { address: BOARD, boardAddress: ROUTER });
  onTestFinished(() => (firmware.close(), gateway.close()));
  let onFailure!: (message: string) => void;
  const failure = new Promise<string>((resolve) => (onFailure = resolve));
  return { gateway, firmware, failure, events: { onTraffic() {}, onFailure } };
}

async function listen(serve: (socket: Socket) => void) {
  const server = createServer({ allowHalfOpen: true }, serve).listen(0, address);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return { server, port: (server.address() as AddressInfo).port };
}

it('carries a stream both ways, and each end of it', async () => {
  const { gateway, firmware, events } = network();
  const { port } = await listen((socket) => socket.pipe(socket));
  onTestFinished(reachTcp(gateway, 25, { address, port }, events));
  const data = Buffer.from(Array.from({ length: 300_000 }, (_, at) => at % 251));
  const pieces: Uint8Array[] = [];
  const error = await new Promise((onClose) => {
    const connection = firmware.connect(25, { onData: (piece) => pieces.push(piece), onClose });
    connection.write(data);
    connection.end();
  });
  expect([error, Buffer.concat(pieces).equals(data)]).toEqual([undefined, true]);
});

it("does not open the firmware's connection if the server refuses, and says why", async () => {
  const { gateway, firmware, events, failure } = network();
  const { server, port } = await listen(() => {});
  await once(server.close(), 'close');
  onTestFinished(reachTcp(gateway, 25, { address, port }, events));
  let isOpen = false;
  firmware.connect(25, { onOpen: () => (isOpen = true) });
  expect(await failure).toBe(`the firmware's call did not reach TCP ${address}:${port}: connection refused`);
  expect(isOpen).toBe(false);
});

it("returns each datagram's answer to the port that sent it", async () => {
  const { gateway, firmware, events } = network();
  const server = createSocket('udp4').bind(0, address);
  onTestFinished(() => void server.close());
  server.on('message', (data, from) => server.send([data, data], from.port, from.address));
  await once(server, 'listening');
  onTestFinished(reachUdp(gateway, 123, { address, port: server.address().port }, events));
  const ask = (byte: number) =>
    new Promise((resolve) => firmware.openUdp(123, (data) => resolve([...data])).send(Uint8Array.of(byte)));
  expect(await Promise.all([ask(1), ask(2)])).toEqual([
    [1, 1],
    [2, 2],
  ]);
});
