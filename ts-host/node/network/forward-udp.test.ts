import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import type { Gateway } from '../../network/gateway/gateway';
import { forwardUdp } from './forward-udp';

it('gives each client a conversation of its own, and returns its answers to it', async () => {
  let conversations = 0;
  const openUdp: Gateway['openUdp'] = (port, onData) => {
    const number = ++conversations;
    return { send: (data) => onData(Uint8Array.of(port, number, ...data)), close() {} };
  };
  const forwarder = await forwardUdp({ openUdp } as Gateway, 0, 7, { onTraffic() {}, onFailure() {} });
  const clients = [createSocket('udp4'), createSocket('udp4')];
  onTestFinished(() => [forwarder, ...clients].forEach((each) => each.close()));
  const answers = [];
  for (const index of [0, 1, 0]) {
    clients[index].send(Uint8Array.of(9), forwarder.hostPort, '127.0.0.1');
    const [answer] = (await once(clients[index], 'message')) as [Buffer];
    answers.push([...answer].join());
  }
  expect(answers).toEqual(['7,1,9', '7,2,9', '7,1,9']);
});
