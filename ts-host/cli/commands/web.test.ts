import { readFileSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { findRom, IMAGES_FOLDER } from '../../../test-roms/catalog';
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
  const launch = async () => JSON.parse((await get('/launch.json')).body);
  const files = async () =>
    Object.fromEntries(
      await Promise.all(
        (await launch()).files.map(async ({ name, url }) => [name, (await get(`/${url}`)).body]),
      ),
    );
  return { ...running, host, port, get, launch, files };
}

it('serves the page, the firmware and its symbols on loopback, and ends at Ctrl-C', async () => {
  const { get, launch, files, host, child, ended } = await serve(
    'a.ihx',
    '--board',
    'rcm3700',
    '--engine',
    'blocks',
  );
  expect(host).toBe('127.0.0.1');
  expect((await get('/')).body).toContain('<title>Rabbit 3000 Workbench</title>');
  expect(await launch()).toMatchObject({ hardware: { board: 'rcm3700' }, settings: { engine: 'blocks' } });
  expect(await files()).toEqual({ 'a.ihx': IMAGE, 'a.noi': SYMBOLS });
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0, stdout: '' });
});

it('serves nothing else, and to no other host name', async () => {
  const { get, launch, port } = await serve('a.ihx');
  const image = `/${(await launch()).files[0].url}`;
  for (const path of [
    '/a.c',
    '/a.ihx',
    image.replace(/0$/, '2'),
    '/firmware/a.c',
    '/../r3k.js',
    '/%2e%2e/r3k.js',
    '/demos/',
  ])
    expect([path, (await get(path)).status]).toEqual([path, 404]);
  const statusFor = async (host: string) => (await get(image, { headers: { host } })).status;
  expect(await statusFor(`localhost:${port}`)).toBe(200);
  expect(await statusFor(`example.test:${port}`)).toBe(403);
  expect(await statusFor('localhost.example.test')).toBe(403);
  expect((await get(image, { method: 'PUT' })).status).toBe(405);

  const second = await workspace.r3k(['web', '--port', port]);
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('address already in use') });
});

it('serves the last good image, and says what is wrong with a newer one', async () => {
  writeFileSync(workspace.path('rebuilt.ihx'), IMAGE);
  const { launch, files } = await serve('rebuilt.ihx');
  writeFileSync(workspace.path('rebuilt.ihx'), ':0200000018FE00\n');
  expect((await launch()).problem).toMatch(/^rebuilt.ihx.*checksum/);
  expect(await files()).toEqual({ 'rebuilt.ihx': IMAGE });

  const newer = ':0100000000FF\n:00000001FF\n';
  writeFileSync(workspace.path('rebuilt.ihx'), newer);
  writeFileSync(workspace.path('rebuilt.noi'), SYMBOLS);
  expect(await files()).toEqual({ 'rebuilt.ihx': newer, 'rebuilt.noi': SYMBOLS });
  expect((await launch()).problem).toBeUndefined();
});

it('serves the sources that the symbols name, and no others', async () => {
  const sources = findRom('debuggee').folder;
  const { files } = await serve(join(IMAGES_FOLDER, 'debuggee.ihx'), '--source-dir', sources);
  const served = await files();
  expect(served['debuggee.c']).toBe(readFileSync(join(sources, 'debuggee.c'), 'utf8').trimEnd());
  expect(Object.keys(served).filter((name) => !/^debuggee\.(ihx|cdb|map|noi|c)$/.test(name))).toEqual([
    'shapes.c',
  ]);
});

it.each([
  [['missing.ihx'], 'cannot read missing.ihx'],
  [['missing.c'], 'cannot read missing.c'],
  [['a.ihx', 'bad.ihx'], 'give one image, or C files'],
  [['bad.ihx'], 'bad.ihx'],
  [['a.ihx', '--board', 'rcm9'], 'No board is named "rcm9"'],
  [['a.ihx', '--symbols', 'a.c'], "a.c: it is not SDCC's"],
])('refuses %j before it listens', async (args, message) => {
  const result = await workspace.r3k(['web', '--port', '0', ...args]);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
