// Lets a test play a board's TCP against the gateway, on a virtual clock.
import { Gateway } from '../network/gateway/gateway';
import type { TcpHandlers } from '../network/gateway/tcp/connection';
import { ANNOUNCEMENT, ip, TCP, word } from './packet-rig';

export const [FIN, SYN, RST, ACK] = [0x01, 0x02, 0x04, 0x10];
/** The gateway's service, and the board's end of every connection. */
export const [SERVICE_PORT, BOARD_PORT] = [25, 80];
/** What the board's SYN asks for. */
export const MSS = 100;
/** The board's numbers wrap within its first few bytes. */
const BOARD_FIRST = 2 ** 32 - 4;
const [TCP_START, PSH] = [34, 0x08];

/** Each side's sequence numbers count from its SYN, so its first byte has the number 1. */
export interface TestSegment {
  readonly flags: number;
  readonly seq: number;
  readonly ack: number;
  readonly window: number;
  readonly data: string;
}

export const bytesOf = (text: string): Uint8Array => Uint8Array.from(text, (each) => each.charCodeAt(0));
const longWord = (value: number): number[] => [...word(value >>> 16), ...word(value)];

/** It counts whole milliseconds, so that sums of times are exact. */
function virtualClock() {
  const timers = new Set<{ due: number; ring: () => void }>();
  const clock = {
    now: 0,
    after(milliseconds: number, ring: () => void): () => void {
      const timer = { due: clock.now + milliseconds, ring };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
    pass(milliseconds: number): void {
      const end = clock.now + milliseconds;
      for (;;) {
        const [next] = [...timers].sort((a, b) => a.due - b.due);
        if (!next || next.due > end) break;
        timers.delete(next);
        clock.now = next.due;
        next.ring();
      }
      clock.now = end;
    },
  };
  return clock;
}

/** A gateway that has met its board, at the time 0. It carries one connection. */
export function tcpRig() {
  const clock = virtualClock();
  let [gatewayPort, gatewayFirst] = [SERVICE_PORT, 0];
  let hasHeardSyn = false;
  let deliver: (frame: Uint8Array) => void;
  const sent: (TestSegment & { at: number })[] = [];

  function hear(frame: Uint8Array): void {
    const view = new DataView(frame.buffer, frame.byteOffset);
    if (view.getUint16(12) !== 0x800 || frame[23] !== TCP) return;
    const [flags, seq] = [frame[TCP_START + 13] & ~PSH, view.getUint32(TCP_START + 4)];
    if (flags & SYN && !hasHeardSyn) [gatewayPort, gatewayFirst] = [view.getUint16(TCP_START), seq];
    hasHeardSyn ||= (flags & SYN) !== 0;
    const dataStart = TCP_START + 4 * (frame[TCP_START + 12] >> 4);
    const segment = {
      flags,
      seq: (seq - gatewayFirst) | 0,
      ack: flags & ACK ? (view.getUint32(TCP_START + 8) - BOARD_FIRST) | 0 : 0,
      window: view.getUint16(TCP_START + 14),
      data: String.fromCharCode(...frame.subarray(dataStart, 14 + view.getUint16(16))),
    };
    sent.push({ ...segment, at: clock.now });
    rig.onSegment(segment);
  }

  const gateway = new Gateway({
    onFrame: (listener) => ((deliver = listener), () => {}),
    write: hear,
    schedule: (seconds, callback) => clock.after(Math.round(1000 * seconds), callback),
  });
  /** What the gateway's user has been given: the bytes, and all else in order. */
  const user = { received: '', events: [] as string[] };
  const handlers: TcpHandlers = {
    onOpen: () => user.events.push('open'),
    onData: (data) => (user.received += String.fromCharCode(...data)),
    onEnd: () => user.events.push('end'),
    onClose: (error) => user.events.push(error?.message ?? 'close'),
  };
  const rig = {
    gateway,
    clock,
    user,
    handlers,
    onSegment: (() => {}) as (segment: TestSegment) => void,
    /** What the gateway has sent since the last call, and when. */
    take: () => sent.splice(0),
    send({ flags = ACK, seq = 1, ack = 1, window = 1000, data = '' }: Partial<TestSegment>): void {
      const options = flags & SYN ? [2, 4, ...word(MSS)] : [];
      const header = [
        ...[BOARD_PORT, gatewayPort].flatMap(word),
        ...[BOARD_FIRST + seq, flags & ACK ? gatewayFirst + ack : 0].flatMap(longWord),
        ...[((20 + options.length) << 10) | flags, window, 0, 0].flatMap(word),
      ];
      deliver(Uint8Array.from(ip(TCP, [...header, ...options, ...bytesOf(data)])));
    },
  };
  deliver!(Uint8Array.from(ANNOUNCEMENT));
  clock.pass(1000);
  clock.now = 0;
  return rig;
}
