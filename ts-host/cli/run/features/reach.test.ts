// The firmware sends frames that the test has made, through an RCM3700's controller.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { createWorkspace, launch } from '../../../test-rigs/command-rig';
import { ip, TCP, udp } from '../../../test-rigs/packet-rig';

const { start, r3k, firmware, path } = createWorkspace();

const set = (...writes: [offset: number, value: number][]) =>
  writes.map(([offset, value]) => `ld a,${value}; ioe ld (${0x4000 + offset}),a\n`).join('');

/** Then it runs on, so that the gateway has time to answer. */
function sending(...frames: number[][]): string[] {
  const send = (frame: number[]) =>
    set([0x0a, frame.length], [8, 0], [9, 0x40], [0, 0x12]) +
    set(...frame.map((byte): [number, number] => [0x10, byte]), [4, 0x40], [5, frame.length], [0, 0x26]) +
    'ioe ld a,(0x4000); bit 2,a; jr nz,.-6\n';
  const source = `ld a,0xb9; ioi ld (0x82),a\n${frames.map(send).join('')} loop: inc hl; jr loop`;
  return ['run', firmware(source), '--board', 'rcm3700', '--no-watchdog'];
}

const SYN_TO_25 = ip(TCP, [4, 0, 0, 25, 0, 0, 0, 1, 0, 0, 0, 0, 0x50, 2, 8, 0, 0, 0, 0, 0]);
const queryFor = (name: string) =>
  udp(9, 53, [0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, name.length, ...Buffer.from(name), 0, 0, 1, 0, 1]);

it('leads the named calls to the named servers, and tells of the others', async () => {
  const [tcpServer, udpServer] = [
    createServer().listen(0, '127.0.0.1'),
    createSocket('udp4').bind(0, '127.0.0.1'),
  ];
  onTestFinished(() => void (tcpServer.close(), udpServer.close()));
  await Promise.all([once(tcpServer, 'listening'), once(udpServer, 'listening')]);
  const [tcpPort, udpPort] = [(tcpServer.address() as AddressInfo).port, udpServer.address().port];
  const { stderr } = start([
    ...sending(udp(9, udpPort, [1]), udp(9, 8, [2]), udp(9, 7, [3]), SYN_TO_25),
    ...['--reach', `25=127.0.0.1:${tcpPort}`, '--reach', `udp:192.168.1.49:7=127.0.0.1:${udpPort}`],
    ...['--reach', `udp:192.168.1.48:8=127.0.0.1:${udpPort}`],
  ]);
  const [[datagram], [socket]] = await Promise.all([
    once(udpServer, 'message'),
    once(tcpServer, 'connection'),
  ]);
  socket.destroy();
  expect([...datagram]).toEqual([3]);
  expect(await stderr.until((text) => /:8,.*\n/.test(text))).toContain(
    'called UDP 192.168.1.49:8, where nothing listens; --reach udp:8=HOST:PORT leads it on',
  );
});

it('answers from the table of --dns, as tshark reads it', async () => {
  const flags = ['--dns', 'Mail=10.0.2.2', '--pcap', 'dns.pcap', '--max-time', '100ms'];
  const { stderr } = await r3k([...sending(queryFor('mail'), queryFor('time')), ...flags]);
  expect(stderr).toContain('looked up "time", which the gateway does not know; --dns NAME=ADDRESS adds it');
  const fields = ['dns.qry.name', 'dns.flags.rcode', 'dns.a'].flatMap((field) => ['-e', field]);
  const tshark = launch('tshark', [
    '-nr',
    path('dns.pcap'),
    '-Y',
    'dns.flags.response == 1',
    '-Tfields',
    ...fields,
  ]);
  expect((await tshark.ended).stdout).toBe('mail\t0\t10.0.2.2\ntime\t3\t\n');
});

it('says once that a cable leads nowhere', async () => {
  const { stderr } = await r3k([...sending(SYN_TO_25, SYN_TO_25), '--max-time', '100ms']);
  expect(stderr.match(/its cable leads nowhere; --forward/g)).toHaveLength(1);
});

it.each([
  [['--reach', '25'], 'Expected [udp:][ADDRESS:]PORT=HOST:PORT'],
  [['--reach', '25=localhost:25'], 'Expected an IPv4 address such as 127.0.0.1, not "localhost"'],
  [['--reach', '25=0.0.0.0:25'], 'Expected an IPv4 address'],
  [['--reach', '0=127.0.0.1:25'], 'A port must be from 1 to 65535'],
  [['--reach', '25=127.0.0.1:1', '--reach', 'tcp:25=127.0.0.1:2'], 'Port 25 already leads somewhere'],
  [['--reach', '25=127.0.0.1:1'], '--reach needs a board with Ethernet'],
  [['--dns', 'a b=10.0.2.2'], 'Expected NAME=ADDRESS'],
  [['--dns', 'a=127.0.0.1'], 'lead it on with --reach'],
  [['--dns', 'a=10.0.2.2', '--dns', 'A.=10.0.2.3'], 'a already has an address'],
])('refuses %j', async (flags, message) => {
  const run = await r3k(['run', firmware('jr .'), ...flags]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
