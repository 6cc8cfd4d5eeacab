// The test plays the board, and a segment is lost by not sending it or by ignoring it. Sections are RFC 9293's.
// The gateway first waits 100 ms for the answer to a SYN, up to 1 s, and 250 ms for any other, up to 4 s.
import { describe, expect, it } from 'vitest';
import {
  ACK,
  BOARD_PORT,
  bytesOf,
  FIN,
  MSS,
  RST,
  SERVICE_PORT,
  SYN,
  tcpRig,
} from '../../../test-rigs/tcp-rig';
import type { TcpConnection } from './connection';

const MINUTE = 60_000;
const [A, B, C] = [...'abc'].map((letter) => letter.repeat(MSS));
const timesOf = (segments: { at: number }[]) => segments.map(({ at }) => at);
const acksOf = (segments: { ack: number }[]) => segments.map(({ ack }) => ack);
const steps = (first: number, step: number, count: number) =>
  Array.from({ length: count }, (_, index) => first + index * step);
/** 250 ms, doubled four times, and then 4 s for the rest of a minute. */
const RETRIES = [250, 750, 1750, ...steps(3750, 4000, 15)];

function calling() {
  const rig = tcpRig();
  return { ...rig, connection: rig.gateway.connect(BOARD_PORT, rig.handlers) };
}

/** The board has sent its SYN to a service that speaks first. */
function called(prepare?: (connection: TcpConnection) => void) {
  const rig = tcpRig();
  let connection!: TcpConnection;
  rig.gateway.listen(SERVICE_PORT, (accepted) => {
    (connection = accepted).write(bytesOf('220'));
    prepare?.(accepted);
    return rig.handlers;
  });
  rig.send({ flags: SYN, seq: 0 });
  return { ...rig, connection };
}

function established(window = 1000) {
  const rig = calling();
  rig.send({ flags: SYN | ACK, seq: 0, window });
  rig.take();
  expect(rig.user.events.splice(0)).toEqual(['open']);
  return { ...rig, write: (text: string) => rig.connection.write(bytesOf(text)) };
}

describe('a call of the gateway (3.5)', () => {
  it('repeats its SYN with the same number until a SYN-ACK comes', () => {
    const { clock, send, take, user } = calling();
    clock.pass(300);
    expect(take()).toMatchObject([0, 100, 300].map((at) => ({ at, flags: SYN, seq: 0 })));
    send({ flags: SYN | ACK, seq: 0 });
    clock.pass(MINUTE);
    expect(take()).toMatchObject([{ flags: ACK, seq: 1, ack: 1 }]);
    expect(user.events).toEqual(['open']);
  });

  it('acknowledges a SYN-ACK again if its ACK was lost, and opens once', () => {
    const { send, take, user } = established();
    send({ flags: SYN | ACK, seq: 0 });
    expect(take()).toMatchObject([{ flags: ACK, seq: 1, ack: 1 }]);
    expect(user.events).toEqual([]);
  });

  it('resets the answer to some other SYN, and calls on', () => {
    const { clock, send, take, user } = calling();
    take();
    send({ flags: SYN | ACK, seq: 0, ack: 77 });
    clock.pass(100);
    expect(take()).toMatchObject([
      { flags: RST, seq: 77 },
      { flags: SYN, seq: 0 },
    ]);
    expect(user.events).toEqual([]);
  });

  it('backs off, and gives up after 20 s of silence', () => {
    const { clock, take, user } = calling();
    clock.pass(20_000);
    expect(user.events).toEqual([]);
    clock.pass(500);
    expect(user.events).toEqual(['The board does not answer on port 80']);
    clock.pass(MINUTE);
    expect(timesOf(take())).toEqual([0, 100, 300, 700, ...steps(1500, 1000, 19)]);
  });
});

describe('a call of the board (3.5)', () => {
  const ANSWER = { flags: SYN | ACK, seq: 0, ack: 1 };

  it('gets the same SYN-ACK for a repeated SYN', () => {
    const { send, take, user } = called();
    send({ flags: SYN, seq: 0 });
    send({});
    expect(take()).toMatchObject([ANSWER, ANSWER, { seq: 1, data: '220' }]);
    expect(user.events).toEqual(['open']);
  });

  it('is opened by data if the ACK before it was lost', () => {
    const { send, user } = called();
    send({ data: 'HELO' });
    expect(user).toEqual({ received: 'HELO', events: ['open'] });
  });

  // The board is then established, and has nothing to send again.
  it('gets the SYN-ACK again if its ACK was lost and it waits to be spoken to', () => {
    const { clock, send, take } = called();
    clock.pass(1000);
    expect(take()).toMatchObject([0, 250, 750].map((at) => ({ at, ...ANSWER })));
    send({});
    clock.pass(250);
    expect(take()).toMatchObject([1000, 1250].map((at) => ({ at, flags: ACK, seq: 1, data: '220' })));
  });

  it('is reset if the SYN-ACK is never acknowledged', () => {
    const { clock, take, user } = called();
    clock.pass(5 * MINUTE);
    expect(take()).toMatchObject([
      ...[0, ...RETRIES].map((at) => ({ at, ...ANSWER })),
      { at: 63_750, flags: RST | ACK, seq: 1 },
    ]);
    expect(user.events).toEqual(['The board stopped answering']);
  });

  it('gets no answer, however long it takes, until the service resumes', () => {
    const { clock, connection, take } = called((accepted) => accepted.pause());
    clock.pass(5 * MINUTE);
    connection.resume();
    expect(take()).toMatchObject([{ at: 5 * MINUTE, ...ANSWER }]);
  });
});

describe('data for the board (3.8.1)', () => {
  it('is sent again until it is acknowledged, and then no more', () => {
    const { clock, send, take, write } = established();
    write('hello');
    clock.pass(750);
    send({ ack: 6 });
    clock.pass(5 * MINUTE);
    expect(take()).toMatchObject([0, 250, 750].map((at) => ({ at, seq: 1, data: 'hello' })));
  });

  it('goes on from a segment that was lost in the middle', () => {
    const { clock, send, take, write } = established();
    write(A + B + C);
    expect(take()).toMatchObject([A, B, C].map((data, index) => ({ seq: 1 + index * MSS, data })));
    send({ ack: 101 });
    send({ ack: 101 });
    clock.pass(250);
    expect(take()).toMatchObject([{ seq: 101, data: B }]);
    send({ ack: 201 });
    expect(take()).toMatchObject([{ seq: 201, data: C }]);
  });

  it('skips what the board turns out to have, when its ACKs were lost', () => {
    const { clock, send, take, write } = established();
    write(A + B + C + 'end');
    clock.pass(250);
    expect(take().map(({ seq }) => seq)).toEqual([1, 101, 201, 1]);
    send({ ack: 301 });
    expect(take()).toMatchObject([{ seq: 301, data: 'end' }]);
  });

  it('is sent again from within a segment that was taken in part', () => {
    const { clock, send, take, write } = established();
    write('hello');
    send({ ack: 3 });
    clock.pass(250);
    expect(take()[1]).toMatchObject({ seq: 3, data: 'llo' });
  });

  it.each([
    ['an old ACK, with its closed window', 2],
    ['an ACK of what was never sent', 7],
  ])('is not affected by %s (3.10.7.4)', (_, ack) => {
    const { clock, send, take, write } = established();
    write('hello');
    send({ ack: 3 });
    send({ ack, window: 0 });
    clock.pass(250);
    expect(take().at(-1)).toMatchObject({ at: 250, seq: 3, data: 'llo' });
  });

  it('backs off, and resets the connection after a minute of silence (3.8.3)', () => {
    const { clock, take, user, write } = established();
    write('x');
    clock.pass(5 * MINUTE);
    expect(take()).toMatchObject([
      ...[0, ...RETRIES].map((at) => ({ at, seq: 1, data: 'x' })),
      { at: 63_750, flags: RST | ACK, seq: 2 },
    ]);
    expect(user.events).toEqual(['The board stopped answering']);
  });

  it('starts its back-off and its patience anew once something gets through', () => {
    const { clock, send, take, user, write } = established();
    write('xy');
    clock.pass(MINUTE);
    take();
    send({ ack: 2 });
    clock.pass(MINUTE);
    expect([timesOf(take()), user.events]).toEqual([RETRIES.map((at) => MINUTE + at), []]);
  });
});

describe('data from the board (3.10.7.4)', () => {
  // prettier-ignore
  it.each([
    ['twice, as when the ACK was lost', [[1, 'abc'], [1, 'abc'], [4, 'def'], [1, 'abc']], [4, 4, 7, 7]],
    ['behind a segment that was lost', [[1, 'ab'], [5, 'ef'], [3, 'cd'], [5, 'ef']], [3, 3, 5, 7]],
    ['in reverse order', [[4, 'def'], [1, 'abc'], [4, 'def']], [1, 4, 7]],
    ['in segments that overlap', [[1, 'abc'], [2, 'bcde'], [3, 'cd'], [1, 'abcdef']], [4, 6, 6, 7]],
  ] as const)('is given once and in order if it comes %s', (_, segments, acks) => {
    const { send, take, user } = established();
    for (const [seq, data] of segments) send({ seq, data });
    expect([user.received, acksOf(take())]).toEqual(['abcdef', acks]);
  });

  it('acknowledges for us even if it is out of order', () => {
    const { clock, send, take, write } = established();
    write('hello');
    take();
    send({ seq: 4, ack: 6, data: 'def' });
    clock.pass(MINUTE);
    expect(take()).toMatchObject([{ seq: 6, ack: 1, data: '' }]);
  });

  it('gets an answer to a keep-alive, and none to a plain ACK (3.8.4)', () => {
    const { send, take } = established();
    send({ seq: 1 });
    send({ seq: 0 });
    expect(take()).toMatchObject([{ flags: ACK, seq: 1, ack: 1 }]);
  });
});

describe('a closed window (3.8.6.1)', () => {
  it("of the board's is probed with one byte, ever more rarely, for as long as the board answers", () => {
    const { clock, send, take, user, write } = established(2);
    write('hello');
    send({ ack: 3, window: 0 });
    expect(take()).toMatchObject([{ seq: 1, data: 'he' }]);
    for (let second = 0; second < 200; second++) {
      clock.pass(1000);
      send({ ack: 3, window: 0 });
    }
    const times = [250, 750, 1750, ...steps(3750, 4000, 50)];
    expect(take()).toMatchObject(times.map((at) => ({ at, seq: 3, data: 'l' })));
    expect(user.events).toEqual([]);
    send({ ack: 3 });
    expect(take()).toMatchObject([{ seq: 3, data: 'llo' }]);
  });

  it("of the board's is found open by the probe if the update was lost", () => {
    const { clock, send, take, write } = established(0);
    write('hello');
    clock.pass(250);
    send({ ack: 2 });
    expect(take()).toMatchObject([
      { at: 250, seq: 1, data: 'h' },
      { at: 250, seq: 2, data: 'ello' },
    ]);
  });

  // Only a segment with the very number that it expects is acceptable to a closed window.
  it("of the board's gets ACKs that do not count the probe", () => {
    const { clock, send, take, write } = established(0);
    write('hello');
    clock.pass(250);
    send({ window: 0, data: 'abc' });
    expect(take()[1]).toMatchObject({ seq: 1, ack: 4, data: '' });
  });

  it("of the gateway's takes what it had offered, answers probes, and opens again", () => {
    const { connection, send, take, user } = established();
    send({ data: 'a' });
    const [{ window }] = take();
    const edge = 2 + window;
    connection.pause();
    for (let seq = 2; seq < edge; seq += 1000) send({ seq, data: 'b'.repeat(1000) });
    send({ seq: edge, data: 'c' });
    const answers = take();
    expect(new Set(answers.map((each) => each.ack + each.window))).toEqual(new Set([edge]));
    expect(answers.slice(-2)).toMatchObject(Array(2).fill({ ack: edge, window: 0 }));

    connection.resume();
    expect(take()).toMatchObject([{ ack: edge, window }]);
    // That update is lost, so the board probes again.
    send({ seq: edge, data: 'c' });
    expect(take()).toMatchObject([{ ack: edge + 1, window }]);
    expect(user.received).toBe(`a${'b'.repeat(window)}c`);
  });
});

describe('a FIN (3.6)', () => {
  it("of the gateway's is sent again until it is acknowledged", () => {
    const { clock, connection, send, take, user } = established();
    send({ flags: FIN | ACK });
    take();
    connection.end();
    clock.pass(750);
    expect(user.events).toEqual(['end']);
    send({ seq: 2, ack: 2 });
    clock.pass(5 * MINUTE);
    expect(take()).toMatchObject([0, 250, 750].map((at) => ({ at, flags: FIN | ACK, seq: 1, ack: 2 })));
    expect(user.events).toEqual(['end', 'close']);
  });

  it("of the gateway's follows lost data again, and comes alone once that has arrived", () => {
    const { clock, connection, send, take, write } = established();
    const [data, fin] = [
      { flags: ACK, seq: 1, data: 'bye' },
      { flags: FIN | ACK, seq: 4, data: '' },
    ];
    write('bye');
    connection.end();
    clock.pass(250);
    send({ ack: 4 });
    clock.pass(250);
    expect(take()).toMatchObject([data, fin, data, fin, fin]);
  });

  it("of the board's is acknowledged each time, and reported once", () => {
    const { send, take, user } = established();
    send({ flags: FIN | ACK, data: 'bye' });
    send({ flags: FIN | ACK, data: 'bye' });
    send({ flags: FIN | ACK, seq: 4 });
    expect([acksOf(take()), user]).toEqual([[5, 5, 5], { received: 'bye', events: ['end'] }]);
  });

  it("of the board's does not count before the data in front of it", () => {
    const { send, take, user } = established();
    send({ flags: FIN | ACK, seq: 4 });
    send({ data: 'bye' });
    expect(user.events).toEqual([]);
    send({ flags: FIN | ACK, seq: 4 });
    expect([acksOf(take()), user]).toEqual([[1, 4, 5], { received: 'bye', events: ['end'] }]);
  });

  it("of the gateway's is still sent again after it has crossed the board's", () => {
    const { clock, connection, send, take, user } = established();
    connection.end();
    send({ flags: FIN | ACK });
    clock.pass(250);
    expect(take()).toMatchObject([
      { flags: FIN | ACK, seq: 1, ack: 1 },
      { flags: ACK, seq: 2, ack: 2 },
      { flags: FIN | ACK, seq: 1, ack: 2 },
    ]);
    send({ seq: 2, ack: 2 });
    expect(user.events).toEqual(['end', 'close']);
  });
});
