import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { assemble } from '../../../translator/assembler/assemble';
import { ECHO, gather } from '../../test-rigs/command-rig';
import { createMachine, createSerialStream, serveSerial } from '../../entries/node';

async function startEcho() {
  const machine = await createMachine({ firmware: assemble(ECHO).bytes, watchdog: false });
  const running = machine.runAsync();
  onTestFinished(() => (machine.dispose(), running.then(() => {})));
  return machine.serial.A;
}

it('is a stream, whose write ends when the firmware has the bytes', async () => {
  const port = await startEcho();
  const stream = createSerialStream(port);
  const echo = gather(stream);
  const text = 'rabbit '.repeat(100);
  expect(await new Promise((resolve) => stream.write(text, () => resolve(port.queuedBytes)))).toBe(0);
  expect(await echo.until((seen) => seen.length >= text.length)).toBe(text);
});

it('serves a port on loopback, to one client after another', async () => {
  const port = await startEcho();
  const server = await serveSerial(port);
  for (const text of ['first', 'second']) {
    const client = connect(server.port, '127.0.0.1');
    client.write(text);
    expect(await gather(client).until((seen) => seen.length >= text.length)).toBe(text);
    client.destroy();
  }
  await expect(serveSerial(port, { port: server.port })).rejects.toThrow('cannot listen on 127.0.0.1');
  await server.close();
  await expect(serveSerial('A')).rejects.toThrow('serial must be a port');
});
