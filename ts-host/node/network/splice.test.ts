// A stream stands in for the socket, so that no buffer of the kernel's hides what is held.
import type { Socket } from 'node:net';
import { Duplex, type DuplexOptions } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { boot } from '../../entries/testing';
import { splice } from './splice';

const BUFFER = 16_384;

async function spliced(options: DuplexOptions) {
  const { machine, gateway } = await boot('test-roms/images/web-server-fixed.bin', { board: 'rcm3700' });
  const client = new Duplex({ highWaterMark: BUFFER, ...options });
  const onFailure = (message: string) => expect.unreachable(message);
  splice(client as Socket, (handlers) => gateway.connect(80, handlers), { onTraffic() {}, onFailure });
  async function run(seconds: number, isDone = () => false): Promise<void> {
    for (const end = machine.seconds + seconds; machine.seconds < end && !isDone(); await nextTurn())
      machine.run({ seconds: 0.05 });
  }
  return { client, run };
}

it('holds one window for a client that does not read, and loses nothing once it does', async () => {
  let text = '';
  let stalled: (() => void) | null | undefined;
  const { client, run } = await spliced({
    read() {},
    write(data: Buffer, _, done) {
      text += data.toString();
      if (stalled === null) done();
      else stalled = done;
    },
  });
  client.push('GET /squares/6000 HTTP/1.0\r\n\r\n');
  await run(8);
  expect(client.writableLength).toBeGreaterThanOrEqual(BUFFER);
  expect(client.writableLength).toBeLessThan(BUFFER + 9 * 1460);

  const resume = stalled!;
  stalled = null;
  resume();
  await run(30, () => client.writableEnded);
  const lines = Array.from({ length: 6000 }, (_, index) => `${index + 1} ${(index + 1) ** 2}\n`);
  expect(text.slice(text.indexOf('\r\n\r\n') + 4)).toBe(lines.join(''));
});

it('stops taking from a client that floods a board which is not up', async () => {
  let taken = 0;
  await spliced({
    read() {
      taken += BUFFER;
      if (taken < 2 ** 24) this.push(Buffer.alloc(BUFFER));
    },
    write() {},
  });
  for (let turn = 0; turn < 100; turn++) await nextTurn();
  // 64 KB wait for the board, and the stream reads ahead.
  expect(taken).toBeGreaterThanOrEqual(65_536);
  expect(taken).toBeLessThanOrEqual(65_536 + 2 * BUFFER);
});
