import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';
import { connectBackEnd } from './stream-socket';

const { path } = createWorkspace();

it('keeps about 1 MB for a back end that does not read, and goes on once it does', async () => {
  const server = createServer().listen(path('back-end.socket'));
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const accepted = once(server, 'connection') as Promise<[Socket]>;
  let send!: (frame: Uint8Array) => void;
  const port = { onFrame: (listener: typeof send) => ((send = listener), () => {}), write() {} };
  onTestFinished(await connectBackEnd(port, path('back-end.socket'), { onTraffic() {}, onLost() {} }));
  for (let count = 0; count < 32_768; count++) send(new Uint8Array(1020));

  // A marked frame is offered after each piece, until one gets through.
  const [socket] = await accepted;
  let received = 0;
  for await (const piece of socket as AsyncIterable<Buffer>) {
    received += piece.length;
    if (piece.includes(0xee)) break;
    send(new Uint8Array(60).fill(0xee));
  }
  // The kernel holds some too.
  expect(received).toBeGreaterThan(2 ** 20);
  expect(received).toBeLessThan(2 ** 22);
});
