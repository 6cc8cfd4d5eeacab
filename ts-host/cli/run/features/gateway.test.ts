import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createWorkspace, launch } from '../../../test-rigs/command-rig';

const { start, r3k, path } = createWorkspace();
const DHCP = resolve('test-roms/images/web-server.bin');
const FIXED = resolve('test-roms/images/web-server-fixed.bin');

async function serve(image: string, ...more: string[]) {
  const run = start(['run', image, '--board', 'rcm3700', ...more]);
  const line = await run.stderr.until((text) => /is up.*\n/.test(text));
  return { ...run, line, port: Number(/127\.0\.0\.1:(\d+)/.exec(line)![1]) };
}

const curl = (port: number, page: string, ...more: string[]) =>
  launch('curl', ['-qsS', '--noproxy', '*', ...more, `http://127.0.0.1:${port}${page}`]).ended;

it.each([
  [DHCP, '10.0.2.15'],
  [FIXED, '192.168.1.50'],
])('finds the board and serves curl: %#', async (image, address) => {
  const { line, port } = await serve(image, '--forward', '0:80');
  expect(line).toBe(`r3k: the board is up: http://127.0.0.1:${port}/ leads to ${address}:80\n`);
  expect((await curl(port, '/status')).stdout).toContain(`IP address: ${address}\n`);
});

it('serves six clients from two sockets, and a body of many windows', async () => {
  const { port } = await serve(FIXED, '--forward', '0:80');
  const pages = await Promise.all([1, 2, 3, 4, 5, 6].map((n) => curl(port, `/squares/${100 * n}`)));
  pages.forEach(({ stdout }, index) =>
    expect(stdout).toContain(`${100 * (index + 1)} ${(100 * (index + 1)) ** 2}\n`),
  );
  const { stdout } = await curl(port, '/sum', '--data-binary', 'a'.repeat(20_000));
  expect(stdout).toBe(`bytes: 20000\nsum: ${97 * 20_000}\n`);
});

it('records what tshark takes for DHCP, HTTP and UDP, with good checksums', async () => {
  const run = await serve(DHCP, '--forward', '0:80', '--forward', 'udp:0:7', '--pcap', 'net.pcap');
  const text = await run.stderr.until((text) => /udp:.*\n/.test(text));
  const client = createSocket('udp4');
  onTestFinished(() => void client.close());
  await new Promise((sent) =>
    client.send('hello', Number(/udp:\/\/[\d.]+:(\d+)/.exec(text)![1]), '127.0.0.1', sent),
  );
  await curl(run.port, '/led/on');
  run.child.kill('SIGTERM');
  await run.ended;

  const checks = ['ip', 'tcp', 'udp'].flatMap((layer) => ['-o', `${layer}.check_checksum:TRUE`]);
  const show = async (filter: string, field: string) =>
    (
      await launch('tshark', ['-nr', path('net.pcap'), ...checks, '-Y', filter, '-Tfields', '-e', field])
        .ended
    ).stdout;
  expect(await show('dhcp', 'dhcp.option.dhcp')).toBe('1\n2\n3\n5\n');
  expect(await show('http.request', 'http.request.uri')).toBe('/led/on\n');
  expect(await show('udp.dstport == 7 && !icmp', 'udp.payload')).toBe('68656c6c6f\n');
  const bad =
    '_ws.malformed || ip.checksum.status == 0 || tcp.checksum.status == 0 || udp.checksum.status == 0';
  expect(await show(bad, 'frame.number')).toBe('');
});

it.each([
  [['--forward', '80'], 'Expected [udp:]HOSTPORT:BOARDPORT'],
  [['--forward', '8080:0'], "The board's port must be from 1 to 65535"],
  [['--forward', '70000:80'], "The host's port must be from 0 to 65535"],
  [['--forward', '8080:80', '--forward', '8080:81'], 'Port 8080 is already forwarded'],
  [['--forward', '0:80'], '--forward needs a board with Ethernet'],
  [['--pcap', 'none.pcap'], '--pcap needs a board with Ethernet'],
])('refuses %j', async (flags, message) => {
  const { status, stderr } = await r3k(['run', FIXED, '--board', 'generic', ...flags]);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

it('names a port that is taken', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const { stderr } = await r3k(['run', FIXED, '--board', 'rcm3700', '--forward', `${port}:80`]);
  expect(stderr).toContain(`cannot listen on 127.0.0.1:${port}: address already in use`);
});
