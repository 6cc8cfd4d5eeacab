import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { createWorkspace, gather, sending } from '../../test-rigs/command-rig';

const { firmware, start } = createWorkspace();
const command = (...bytes) => Buffer.of(255, 250, 44, ...bytes, 255, 240);

// A flasher drains, flushes its input and only then listens, so output that overtook the answer would be lost.
it('answers a command as soon as the bytes before it have arrived, ahead of what they cause', async () => {
  const run = start([
    'run',
    firmware(`${sending('up')} jr .`),
    '--boot',
    'serial',
    '--serial',
    'A=rfc2217:0',
  ]);
  const [, port] = /:(\d+) /.exec(await run.stderr.until((text) => text.includes('\n')));
  const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  const received = gather(socket);
  socket.write(Buffer.concat([Buffer.of(0x80, 0x0e, 0x20, 0x80, 0x24, 0x80), command(5, 7)]));
  const text = await received.until((text) => text.includes('up'));
  const dsrRose = command(107, 0xb2).toString('latin1');
  const dtrIsOff = command(105, 9).toString('latin1');
  expect(text.slice(text.indexOf(dsrRose))).toMatch(new RegExp(`^${dsrRose}${dtrIsOff}up`));
});
