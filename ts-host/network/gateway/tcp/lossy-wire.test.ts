import fc from 'fast-check';
import { expect, it } from 'vitest';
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
  type TestSegment,
} from '../../../test-rigs/tcp-rig';
import type { TcpConnection } from './connection';

const TICK = 300;

/** The least TCP that RFC 9293 allows. It takes only what is in order, and at each tick sends all that is in doubt. */
function plainBoard(stream: string, room: number, calls: boolean, send: (segment: TestSegment) => void) {
  const finSeq = 1 + stream.length;
  let [acknowledged, expected, unread] = [0, 0, 0];
  const transmit = (flags: number, seq: number, data = '') =>
    send({ flags, seq, ack: expected, window: room - unread, data });
  const board = {
    received: '',
    hasEnded: false,
    wasReset: false,
    /** It speaks only once the gateway has finished, if it is the one that called. */
    tick() {
      unread = 0;
      if (acknowledged === 0) {
        if (expected > 0) transmit(SYN | ACK, 0);
        else if (calls) transmit(SYN, 0);
      } else if (!board.wasReset && acknowledged <= finSeq && (board.hasEnded || !calls)) {
        for (let seq = acknowledged; seq < finSeq; seq += MSS)
          transmit(ACK, seq, stream.slice(seq - 1, seq - 1 + MSS));
        transmit(FIN | ACK, finSeq);
      }
    },
    receive({ flags, seq, ack, data }: TestSegment) {
      board.wasReset ||= (flags & RST) !== 0;
      if (board.wasReset) return;
      if (flags & SYN) expected ||= 1;
      if (flags & ACK) acknowledged = Math.max(acknowledged, ack);
      if (!(flags & (SYN | FIN)) && !data) return;
      if (acknowledged === 0) return transmit(SYN | ACK, 0);
      const fresh = seq > expected ? '' : data.slice(expected - seq).slice(0, room - unread);
      board.received += fresh;
      unread += fresh.length;
      expected += fresh.length;
      if (flags & FIN && seq + data.length === expected) [board.hasEnded, expected] = [true, expected + 1];
      transmit(ACK, acknowledged);
    },
  };
  return board;
}

/** For each segment in turn, the delays of its copies: none if it is lost. After these the wire is sound. */
const fates = fc.array(fc.array(fc.constantFrom(1, 1, 2, 40, 700), { maxLength: 2 }), {
  maxLength: 30,
  size: 'max',
});
const stream = fc.string({ maxLength: 8 * MSS, size: 'max' });
const room = fc.constantFrom(30, MSS, 250, 1000);

it('carries both streams whole and in order over a wire that loses, repeats and reorders', () => {
  const property = fc.property(
    fc.record({ toBoard: stream, toGateway: stream, down: fates, up: fates, room, boardCalls: fc.boolean() }),
    ({ toBoard, toGateway, down, up, room, boardCalls }) => {
      const rig = tcpRig();
      const { clock, gateway, handlers, user } = rig;
      const wire = ([...delays]: number[][], deliver: (segment: TestSegment) => void) =>
        function carry(segment: TestSegment) {
          // A SYN that came late would be taken for the call of a board that has been reset.
          const copies = (delays.shift() ?? [1]).map((delay) => (segment.flags === SYN ? 1 : delay));
          for (const delay of copies) clock.after(delay, () => deliver(segment));
        };
      const board = plainBoard(toGateway, room, boardCalls, wire(up, rig.send));
      rig.onSegment = wire(down, board.receive);
      const speak = (connection: TcpConnection) => (connection.write(bytesOf(toBoard)), connection.end());
      if (boardCalls) gateway.listen(SERVICE_PORT, (connection) => (speak(connection), handlers));
      else speak(gateway.connect(BOARD_PORT, handlers));

      while (clock.now < 300_000 && user.events.length < 3) {
        board.tick();
        clock.pass(TICK);
      }
      expect(user).toEqual({ received: toGateway, events: ['open', 'end', 'close'] });
      expect(board).toMatchObject({ received: toBoard, hasEnded: true });
    },
  );
  fc.assert(property, { seed: 3000, numRuns: 200 });
});
