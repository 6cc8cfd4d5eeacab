import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createWorkspace, ECHO, gather, launch, sending } from '../../test-rigs/command-rig';

const { firmware, path, r3k, read, start } = createWorkspace();

/** A debugger whose script is written as the test goes. */
function converse(...args: string[]) {
  const run = start(['debug', ...args]);
  let count = 0;
  const type = (script: string) => {
    const mark = `done ${++count}.`;
    run.child.stdin!.write(`${script.replaceAll('; ', '\n')}\necho ${mark}\n`);
    const failed = run.ended.then(({ stderr }) => Promise.reject(new Error(stderr)));
    failed.catch(() => {});
    return Promise.race([run.stdout.until((text) => text.includes(mark)), failed]);
  };
  const port = async () => {
    const text = await run.stderr.until((text) => /127\.0\.0\.1:\d+.*\n/.test(text));
    return Number(/127\.0\.0\.1:(\d+)/.exec(text)![1]);
  };
  return { ...run, type, port };
}

async function clientOf(port: number) {
  const socket = connect(port, '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  const send = (text: string) => new Promise((sent) => socket.write(text, sent));
  return { socket, send, heard: gather(socket) };
}

it('holds serial input back in the past, and sends nothing twice', async () => {
  const run = converse(firmware(ECHO), '--no-watchdog', '--serial', 'A=tcp:0');
  const { send, heard, socket } = await clientOf(await run.port());
  await send('a');
  await run.type("watch SADR; c; assert $b == 'a'; c 5ms; rc");
  await send('b');
  await run.type("c; assert $b == 'a'; c; assert $b == 'b'; c 5ms");
  run.child.stdin!.end();
  await once(socket, 'end');
  expect(heard.text).toBe('ab');
  expect(await run.ended).toMatchObject({ status: 0, stdout: expect.not.stringContaining('dropped') });
});

it('writes a port to a file, which no snapshot may replace', async () => {
  const image = firmware(`${sending('hi')}; jr .`);
  const { stdout, stderr } = await r3k(['debug', image, '--serial', 'A=file:log'], 'c\nrc\nc\nsave log\n');
  expect([read('log'), stdout.includes('hi\n')]).toEqual(['hi', false]);
  expect(stderr).toMatch(/log is the output of --serial A/);
  expect((await r3k(['debug', image, '--serial', `A=file:${image}`])).stderr).toMatch(/is the firmware/);
});

it('serves a client that called in the past, and captures its request once', async () => {
  const image = resolve('test-roms/images/web-server-fixed.bin');
  const run = converse(image, '--board', 'rcm3700', '--forward', '0:80', '--pcap', 'net.pcap');
  await run.type('c 2s; reverse-stepi 3');
  const { send, heard } = await clientOf(await run.port());
  await send('GET /squares/3 HTTP/1.0\r\n\r\n');
  // Each command gives the sockets a turn, and the call must not cut the recording short.
  await run.type('echo');
  const [, last, now] = /to ([\d,]+) are recorded.* Now at ([\d,]+)\./.exec(await run.type('history'))!;
  expect(now).not.toBe(last);
  const ran = run.type('c');
  await heard.until((text) => text.includes('3 9\n'));
  run.child.kill('SIGINT');
  await ran;
  await run.type('rc; c 1s');
  run.child.stdin!.end();
  expect((await run.ended).status).toBe(0);
  const filter = ['-Y', 'http.request', '-Tfields', '-e', 'http.request.uri'];
  expect((await launch('tshark', ['-nr', path('net.pcap'), ...filter]).ended).stdout).toBe('/squares/3\n');
});

it('loads --storage, and saves it at the end and on a signal', async () => {
  const put = (address: string, ...bytes: number[]) =>
    bytes.map((byte) => `ld a,${byte}; ioe ld (${address}),a;`).join('');
  const wait = 'ld b,0; djnz .;'.repeat(16);
  // It reads the first byte of the NAND flash into C, and clears one more of its bits.
  const image = firmware(`DATA = 0x5bdc; COMMAND = 0x5bdd; ADDRESS = 0x5bde
    ld a,0x89; ioi ld (0x82),a; xor a; ioi ld (0x60),a; ld a,2; ioi ld (0x67),a
    ${put('COMMAND', 0)} ${put('ADDRESS', 0, 0, 0)} ${wait} ioe ld a,(DATA); ld c,a
    ${put('COMMAND', 0, 0x80)} ${put('ADDRESS', 0, 0, 0)} ld a,c; srl a; ioe ld (DATA),a
    ${put('COMMAND', 0x10)} ${wait} jr .`);
  const args = [image, '--board', 'rcm3360b', '--storage', 'kept'];
  expect((await r3k(['debug', ...args], 'c\nassert $c == 0xFF\n')).status).toBe(0);
  const run = converse(...args);
  await run.type('c; assert $c == 0x7F');
  expect((await r3k(['debug', ...args])).status).toBe(2);
  run.child.kill('SIGTERM');
  expect((await run.ended).status).toBe(143);
  expect([readFileSync(path('kept/nand.img'))[0], readdirSync(path('kept'))]).toEqual([0x3f, ['nand.img']]);
});
