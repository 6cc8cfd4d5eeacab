import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createWorkspace, gather } from '../../../test-rigs/command-rig';

const { start, r3k, path } = createWorkspace();
const BOARD = ['run', resolve('test-roms/images/web-server-fixed.bin'), '--board', 'rcm3700'];

let count = 0;
async function plugIn() {
  const name = `back-end-${count++}.socket`;
  const server = createServer().listen(path(name));
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const run = start([...BOARD, '--net-socket', name]);
  const [socket] = (await once(server, 'connection')) as [Socket];
  socket.on('error', () => {});
  return { ...run, socket, heard: gather(socket) };
}

const bytes = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
const [THEIRS, OURS] = ['0090c2000001 c0a80132', '020000000009 c0a80101'];

it('carries frames behind their lengths, however the stream is cut', async () => {
  const { socket, heard, stdout } = await plugIn();
  await stdout.until((text) => text.includes('Serving'));
  const question = bytes(
    `0000002a ffffffffffff 020000000009 0806 0001 0800 0604 0001 ${OURS} 000000000000 c0a80132`,
  );
  for (const piece of [question.subarray(0, 2), question.subarray(2, 20), question.subarray(20)])
    await new Promise((sent) => socket.write(piece, sent));
  const answer = bytes(`0000003c 020000000009 0090c2000001 0806 0001 0800 0604 0002 ${THEIRS} ${OURS}`);
  const text = await heard.until(
    (text) => text.includes(answer.toString('latin1')) && text.length % 64 === 0,
  );
  expect(Buffer.from(text.slice(-64), 'latin1').subarray(0, answer.length)).toEqual(answer);
});

it.each([
  ['has closed the connection', (socket: Socket) => socket.end()],
  ['announced a frame of over 69632 bytes', (socket: Socket) => socket.write('HTTP/1.1 400')],
])('unplugs the cable from a back end that %s', async (why, act) => {
  const { socket, stderr } = await plugIn();
  act(socket);
  expect(await stderr.until((text) => text.includes('unplugged'))).toContain(why);
});

it.each([
  [['--net-socket', 'none.socket'], 'cannot connect to none.socket: no such file'],
  [['--net-socket', 'none.socket', '--forward', '0:80'], 'cannot go with --forward'],
  [['--net-socket', 'none.socket', '--board', 'generic'], '--net-socket needs a board with Ethernet'],
])('refuses %j', async (flags, message) => {
  expect(await r3k([...BOARD, ...flags])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
