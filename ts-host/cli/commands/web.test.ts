import { writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';

const workspace = createWorkspace();
const IMAGE = ':0200000018FEE8\n:00000001FF\n';
const SYMBOLS = 'DEF _main 0x0\n';
for (const [name, contents] of Object.entries({
  'a.ihx': IMAGE,
  'a.noi': SYMBOLS,
  'a.c': 'source',
  'bad.ihx': ':02',
}))
  writeFileSync(workspace.path(name), contents);

async function serve(...args: string[]) {
  const running = workspace.start(['web', '--port', '0', ...args]);
  const [, host, port] = /http:\/\/(.+):(\d+)\//.exec(
    await running.stderr.until((all) => all.includes('Ctrl-C')),
  )!;
  const get = async (path: string, options = {}) => {
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request({ host, port, path, ...options }, resolve)
        .on('error', reject)
        .end(),
    );
    return { status: response.statusCode, body: await text(response) };
  };
  return { ...running, host, port, get };
}

it('serves the page, the firmware and its symbols on loopback, and ends at Ctrl-C', async () => {
  const { get, host, child, ended } = await serve('a.ihx', '--board', 'rcm3700', '--engine', 'blocks');
  expect(host).toBe('127.0.0.1');
  expect((await get('/')).body).toContain('<title>Rabbit 3000 Workbench</title>');
  const launch = JSON.parse((await get('/launch.json')).body);
  expect(launch).toMatchObject({ hardware: { board: 'rcm3700' }, settings: { engine: 'blocks' } });
  const served = await Promise.all(
    launch.files.map(async ({ name, url }) => [name, (await get(`/${url}`)).body]),
  );
  expect(Object.fromEntries(served)).toEqual({ 'a.ihx': IMAGE, 'a.noi': SYMBOLS });
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0, stdout: '' });
});

it('serves nothing else, and to no other host name', async () => {
  const { get, port } = await serve('a.ihx');
  for (const path of [
    '/a.c',
    '/a.ihx',
    '/firmware/2',
    '/firmware/a.c',
    '/../r3k.js',
    '/%2e%2e/r3k.js',
    '/demos/',
  ])
    expect([path, (await get(path)).status]).toEqual([path, 404]);
  const statusFor = async (host: string) => (await get('/firmware/0', { headers: { host } })).status;
  expect(await statusFor(`localhost:${port}`)).toBe(200);
  expect(await statusFor(`example.test:${port}`)).toBe(403);
  expect(await statusFor('localhost.example.test')).toBe(403);
  expect((await get('/firmware/0', { method: 'PUT' })).status).toBe(405);

  const second = await workspace.r3k(['web', '--port', port]);
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('address already in use') });
});

it('serves an image as it is now, so that a reload sees a rebuild', async () => {
  writeFileSync(workspace.path('rebuilt.ihx'), IMAGE);
  const { get } = await serve('rebuilt.ihx');
  writeFileSync(workspace.path('rebuilt.ihx'), 'newer');
  expect((await get('/firmware/0')).body).toBe('newer');
});

it.each([
  [['missing.ihx'], 'cannot read missing.ihx'],
  [['bad.ihx'], 'bad.ihx'],
  [['a.ihx', '--board', 'rcm9'], 'No board is named "rcm9"'],
  [['a.ihx', '--symbols', 'a.c'], "a.c: it is not SDCC's"],
])('refuses %j before it listens', async (args, message) => {
  const result = await workspace.r3k(['web', '--port', '0', ...args]);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
