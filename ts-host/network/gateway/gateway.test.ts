import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  ANNOUNCEMENT,
  BOARD,
  ethernet,
  ICMP,
  ip,
  PEER,
  summed,
  TCP,
  UDP,
  udp,
  word,
} from '../../test-rigs/packet-rig';
import { NO_BYTES } from '../bytes';
import { Gateway, type GatewayOptions } from './gateway';
import { type HttpResult, sendRequest } from './http';
import { NetworkError, type TcpConnection, type TcpHandlers } from './tcp/connection';

const RUNS = { seed: 3000, numRuns: 400 };

/** A gateway that has met its board. The test plays the board. */
function plugIn(options?: GatewayOptions) {
  const sent: Uint8Array[] = [];
  const timers = new Set<() => void>();
  let listener: (frame: Uint8Array) => void;
  const gateway = new Gateway(
    {
      onFrame: (each) => ((listener = each), () => {}),
      write: (frame) => sent.push(frame),
      schedule: (_seconds, callback) => (timers.add(callback), () => timers.delete(callback)),
    },
    options,
  );
  const send = (frame: number[]) => listener(Uint8Array.from(frame));
  const ringTimers = () => [...timers].forEach((ring) => timers.delete(ring) && ring());
  send(ANNOUNCEMENT);
  ringTimers();
  sent.length = 0;
  return { gateway, send, sent, ringTimers };
}

it('answers a ping with its own data', () => {
  const { send, sent } = plugIn();
  send(ip(ICMP, [8, 0, 0, 0, 1, 2, 3, 4, 5, 6]));
  expect([...sent[0].subarray(26, 44)]).toEqual([
    ...PEER,
    ...BOARD,
    ...summed([0, 0, 0, 0, 1, 2, 3, 4, 5, 6], 2),
  ]);
});

it('carries a datagram each way', () => {
  const { gateway, send, sent } = plugIn();
  const answers: number[][] = [];
  gateway.openUdp(7, (data) => answers.push([...data])).send(Uint8Array.of(1, 2));
  expect([...sent[0].subarray(34, 40), ...sent[0].subarray(42, 44)]).toEqual([0xc0, 0, 0, 7, 0, 10, 1, 2]);
  send(udp(7, 0xc000, [3]));
  expect(answers).toEqual([[3]]);
});

it('looks names up in its table alone', () => {
  const { send, sent } = plugIn({ hosts: { a: '10.1.2.3' } });
  for (const letter of [0x41, 0x42])
    send(udp(9, 53, [0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, letter, 0, 0, 1, 0, 1]));
  expect([...sent[0].subarray(-4)]).toEqual([10, 1, 2, 3]);
  expect(sent.map((frame) => frame[45] & 15)).toEqual([0, 3]);
});

it("keeps 128 of the board's calls in a flood of them, and tells of 32 refusals", () => {
  let [open, notices] = [0, 0];
  const { gateway, send } = plugIn({ onNotice: () => notices++ });
  gateway.listen(25, () => (open++, { onClose: () => open-- }));
  const call = (from: number, to: number) =>
    send(ip(TCP, [...word(from), ...word(to), 0, 0, 0, 1, 0, 0, 0, 0, 0x50, 2, 8, 0, 0, 0, 0, 0]));
  for (let port = 1024; port < 6024; port++) {
    call(port, 25);
    call(port, port);
  }
  expect([open, notices]).toEqual([128, 32]);
});

const bytes = (maxLength: number) => fc.array(fc.oneof(fc.nat(4), fc.nat(255)), { maxLength, size: 'max' });
/** It acknowledges the gateway's first SYN, so some segments open the connection. */
const FIRST_ACK = Math.imul(0xc000, 0x0badcafd) + 1;
const segment = fc
  .tuple(
    fc.constantFrom(0xc000, 25),
    fc.nat(3),
    fc.nat(3),
    fc.constantFrom(5, 5, 6, 15, 0),
    fc.constantFrom(2, 16, 17, 18, 4, 63),
    bytes(60),
  )
  .map(([port, seq, ack, words, flags, rest]) =>
    ip(TCP, [
      0,
      80,
      ...word(port),
      0,
      0,
      0,
      seq,
      ...word(FIRST_ACK >> 16),
      ...word(FIRST_ACK + ack),
      words << 4,
      flags,
      ...rest,
    ]),
  );
const anyFrame = fc.oneof(
  bytes(1600),
  bytes(30).map((rest) => [...ANNOUNCEMENT.slice(0, 21), ...rest]),
  bytes(60).map((rest) => ethernet(0x800, [0x45, ...rest])),
  fc
    .tuple(fc.constantFrom(ICMP, TCP, UDP), bytes(60), fc.constantFrom(0, 0x2000, 1, 0x1fff))
    .map((parts) => ip(...parts)),
  bytes(60).map((rest) => udp(9, 53, [0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, ...rest])),
  bytes(30).map((rest) =>
    udp(68, 67, [1, ...Array<number>(235).fill(0), 0x63, 0x82, 0x53, 0x63, 53, ...rest]),
  ),
  { arbitrary: segment, weight: 6 },
);

it('takes any frames, sends only ones of a legal size, and still answers afterwards', () => {
  let opened = 0;
  fc.assert(
    fc.property(fc.array(fc.option(anyFrame), { maxLength: 30, size: 'max' }), (frames) => {
      const { gateway, send, sent, ringTimers } = plugIn();
      gateway.connect(80, { onOpen: () => opened++ }).write(new Uint8Array(100));
      gateway.listen(25, () => ({}));
      for (const frame of frames) {
        if (frame) send(frame);
        else ringTimers();
      }
      expect(sent.filter(({ length }) => length < 60 || length > 1514)).toEqual([]);
      send(ANNOUNCEMENT);
      send(ip(ICMP, [8, 0, 0, 0, 1, 2, 3, 4]));
      expect([...sent.at(-1)!.subarray(34, 42)]).toEqual(summed([0, 0, 0, 0, 1, 2, 3, 4], 2));
    }),
    RUNS,
  );
  expect(opened).toBeGreaterThan(0);
});

function answer(chunks: string[]): HttpResult[] {
  const results: HttpResult[] = [];
  const connection: TcpConnection = { write: () => true, end() {}, pause() {}, resume() {}, destroy() {} };
  let board!: TcpHandlers;
  sendRequest(
    {},
    (_port, handlers) => ((board = handlers), connection),
    () => '',
    (result) => results.push(result),
  );
  for (const chunk of chunks) board.onData!(chunk ? Buffer.from(chunk, 'latin1') : NO_BYTES);
  board.onEnd!();
  return results;
}

it('reads a chunked response wherever it is cut', () => {
  const text = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n';
  for (let at = 0; at < text.length; at++)
    expect(answer([text.slice(0, at), text.slice(at)])).toMatchObject([{ status: 200, text: 'abc' }]);
});

it('ends any answer to a request with one response or one NetworkError', () => {
  const piece = fc.oneof(
    fc.constantFrom('\r\n', '\r\n\r\n', 'Content-Length: ', 'Transfer-Encoding: chunked\r\n', '5', '0'),
    fc.string(),
  );
  fc.assert(
    fc.property(
      fc.constantFrom('', 'HTTP/1.0 200 OK\r\n', 'HTTP/1.1 100 \r\n'),
      fc.array(piece),
      (first, rest) => {
        const results = answer([first, ...rest]);
        expect(results).toHaveLength(1);
        expect(results[0] instanceof NetworkError || results[0].status === 200).toBe(true);
      },
    ),
    RUNS,
  );
});
