import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { createWorkspace, ECHO, gather, sending } from '../../test-rigs/command-rig';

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

it('sends neither data nor answers between FLOWCONTROL-SUSPEND and -RESUME, and loses none', async () => {
  const echoToB = `${ECHO.replace('jr echo', '')} ld a,b; ioi ld (0xd0),a; jr echo`;
  const ports = ['--serial', 'A=rfc2217:0', '--serial', 'B=stdio'];
  const run = start(['run', firmware(echoToB), '--fast-serial', '--no-watchdog', ...ports]);
  const [, port] = /:(\d+) /.exec(await run.stderr.until((text) => text.includes('\n')));
  const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  const received = gather(socket);
  socket.write('<');
  await received.until((text) => text.includes('<'));
  // Port B shows how far the firmware has come. A second suspension needs no second resumption.
  socket.write(Buffer.concat([command(8), command(8), Buffer.from('one'), command(5, 7)]));
  await run.stdout.until((text) => text.includes('one'));
  socket.write('two');
  await run.stdout.until((text) => text.includes('two'));
  expect(received.text).toMatch(/<$/);
  socket.write(command(9));
  const text = await received.until((text) => text.endsWith('two'));
  const dtrIsOff = command(105, 9).toString('latin1');
  expect([text.includes(dtrIsOff), text.replace(dtrIsOff, '')]).toEqual([
    true,
    expect.stringMatching(/<onetwo$/),
  ]);
});
