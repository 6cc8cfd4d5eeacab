import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FRAMES_PER_VIEW, KEPT_FRAMES, PacketLog } from './packet-log';

const bytes = (hex: string) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
const MACS = 'ffffffffffff 0090c2000001';
/** From 10.0.0.1 to 10.0.0.2. */
const ip = (protocol: string, payload: string, fragment = '0000') => {
  const length = (20 + bytes(payload).length).toString(16).padStart(4, '0');
  return `${MACS} 0800 4500 ${length} 0000 ${fragment} 40${protocol} 0000 0a000001 0a000002 ${payload}`;
};

function lineFor(frame: Uint8Array): string {
  const log = new PacketLog();
  log.add(frame, 0, true);
  const [{ protocol, summary }] = log.take();
  return `${protocol} ${summary}`;
}

it.each([
  [
    'ARP who has 10.0.0.2? asks 10.0.0.1',
    `${MACS} 0806 0001 0800 0604 0001 0090c2000001 0a000001 000000000000 0a000002`,
  ],
  ['ICMP 10.0.0.1 → 10.0.0.2 echo request', ip('01', '0800 0000 0001 0001')],
  // The zeros pad the frame, and are not data.
  ['UDP 10.0.0.1:7 → 10.0.0.2:9 2 of data', `${ip('11', '0007 0009 000a 0000 6869')} 00000000`],
  [
    'DNS 10.0.0.1:1024 → 10.0.0.2:53 query a.bc',
    ip('11', '0400 0035 001e 0000 0001 0100 0001 0000 0000 0000 0161 026263 00 0001 0001'),
  ],
  ['TCP 10.0.0.1:80 → 10.0.0.2:256 SYN ACK', ip('06', '0050 0100 00000000 00000000 5012 0800 0000 0000')],
  ['IP 10.0.0.1 → 10.0.0.2 fragment at 1480', ip('11', '00', '00b9')],
  ['Eth 00:90:C2:00:00:01 → FF:FF:FF:FF:FF:FF type 0x86DD', `${MACS} 86dd 60`],
])('describes %s', (line, frame) => {
  expect(lineFor(bytes(frame))).toBe(line);
});

it('describes any short or malformed frame in one printable line', () => {
  const starts = ['', `${MACS} 0806`, `${MACS} 0800`, ...['01', '06', '11'].map((each) => ip(each, ''))];
  const frames = fc.tuple(fc.constantFrom(...starts), fc.uint8Array({ maxLength: 80 }));
  fc.assert(
    fc.property(frames, ([start, rest]) => {
      const line = lineFor(Uint8Array.of(...bytes(start), ...rest));
      expect(line).toMatch(/^[ -~→]+$/);
      expect(line).not.toMatch(/undefined|NaN/);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it('keeps the newest of a flood, for the page and for the capture', () => {
  const log = new PacketLog();
  const total = 2 * KEPT_FRAMES + 5;
  for (let number = 0; number < total; number++) log.add(new Uint8Array(60), number, false);
  const numbers = log.take().map(({ number }) => number);
  expect([numbers[0], numbers.at(-1), log.take()]).toEqual([total - FRAMES_PER_VIEW, total - 1, []]);
  // A header of 24 bytes, then 16 before each frame, of which the first four are its second.
  const pcap = Buffer.from(log.pcap());
  expect([pcap.length, pcap.readUInt32LE(24)]).toEqual([24 + KEPT_FRAMES * 76, total - KEPT_FRAMES]);
});
