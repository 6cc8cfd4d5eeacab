import { refuse } from '../../../common/arguments';
import { InputError } from '../../../common/errors';
import type { Ip } from '../ip';
import { ACK, type Ends, FIN, RST, type Segment, sendReset, sendSegment, SYN } from './segment';
import { Sender, type SenderEvents } from './sender';

/** What may still arrive after `pause`. */
const WINDOW = 8 * 1460;
const HIGH_WATER = 0x10000;

/** A connection failed, or an answer made no sense. */
export class NetworkError extends Error {
  override readonly name = 'NetworkError';
}

export interface TcpHandlers {
  /** The handshake is done. */
  onOpen?(): void;
  onData?(data: Uint8Array): void;
  /** The board has sent its last byte. It can still be written to. */
  onEnd?(): void;
  /** There is room again, after `write` has returned false. */
  onDrain?(): void;
  /** Called once: when both sides have ended, after `destroy`, or with an error. */
  onClose?(error?: NetworkError): void;
}

export interface TcpConnection {
  /** Queues bytes, also before the connection is open. False asks the writer to wait for `onDrain`. */
  write(data: Uint8Array): boolean;
  /** Says that nothing more will be written. The board can still send. */
  end(): void;
  /** Lets the board's window run out. In a listener, it holds the handshake back. */
  pause(): void;
  resume(): void;
  /** Resets the connection. */
  destroy(): void;
}

/** What a connection tells the stack that it belongs to. */
export interface ConnectionOwner {
  readonly ip: Ip;
  opened(connection: Connection): void;
  refused(connection: Connection): void;
  closed(connection: Connection): void;
}

/** `waiting` is for its turn to call, and `called` is by the board. */
type State = 'waiting' | 'calling' | 'called' | 'open' | 'closed';

export class Connection implements TcpConnection, SenderEvents {
  handlers: TcpHandlers = {};
  state: State = 'waiting';
  ends: Ends | null = null;

  private readonly sender: Sender;
  private firstSeq = 0;
  private mss = 0;
  /** The next sequence number that we expect, and the end of the window that we have offered. */
  private expected = 0;
  private windowEnd = 0;
  private isPaused = false;
  private hasAnswered = false;
  private boardHasEnded = false;
  private owesAck = false;
  private owesDrain = false;

  constructor(
    private readonly owner: ConnectionOwner,
    readonly boardPort: number,
  ) {
    this.sender = new Sender(owner.ip.link.wire.schedule, this);
  }

  write(data: Uint8Array): boolean {
    if (!(data instanceof Uint8Array)) refuse('data', 'a Uint8Array', data);
    if (this.state === 'closed') return true;
    if (this.sender.isEnding) throw new InputError('The connection has been ended, and takes no more data');
    this.sender.add(data);
    this.owesDrain = this.sender.queue.length >= HIGH_WATER;
    if (this.state === 'open') this.sender.flush();
    return !this.owesDrain;
  }

  end(): void {
    this.sender.isEnding = true;
    if (this.state === 'open') this.sender.flush();
  }

  pause(): void {
    this.isPaused = true;
  }

  resume(): void {
    if (!this.isPaused) return;
    this.isPaused = false;
    if (this.state === 'called') this.answer();
    else if (this.state === 'open' && !this.boardHasEnded) this.transmit(ACK, this.sender.nextSeq);
  }

  destroy(error?: NetworkError): void {
    if (this.state === 'open') this.transmit(RST | ACK, this.sender.nextSeq);
    else if (this.state === 'called') this.transmit(RST | ACK, this.hasAnswered ? this.firstSeq + 1 : 0);
    // The board may have taken the call. If it has, its answer will find no connection, and be reset.
    this.close(error);
  }

  /** Sends our SYN, or sends it again. */
  call(ends: Ends, firstSeq: number): void {
    this.state = 'calling';
    this.ends = ends;
    this.firstSeq = firstSeq;
    this.transmit(SYN, firstSeq);
  }

  /** Takes the board's SYN. */
  takeCall(syn: Segment, firstSeq: number): void {
    const { address, port, boardAddress, boardPort } = syn;
    this.state = 'called';
    this.ends = { address, port, boardAddress, boardPort };
    this.firstSeq = firstSeq;
    this.synchronize(syn);
  }

  /** It is repeated: a board whose ACK was lost does not call again, and may be waiting for a greeting. */
  answer(): void {
    if (this.state !== 'called' || this.isPaused) return;
    this.hasAnswered = true;
    this.sender.awaitOpening();
    this.transmit(SYN | ACK, this.firstSeq);
  }

  /** Whether a SYN is from a board that has been reset, and has chosen the same ports again. */
  isNewCall({ flags, seq }: Segment): boolean {
    if ((flags & (SYN | ACK | RST)) !== SYN || this.state === 'calling') return false;
    return this.state === 'open' || ((seq + 1) | 0) !== this.expected;
  }

  receive(segment: Segment): void {
    const { flags } = segment;
    const acksOurSyn = (flags & ACK) !== 0 && segment.ack === ((this.firstSeq + 1) | 0);
    if (this.state === 'calling') {
      if (flags & RST) return this.owner.refused(this);
      if (!acksOurSyn) return sendReset(this.owner.ip, segment);
      if (!(flags & SYN)) return;
      this.synchronize(segment);
      this.transmit(ACK, this.firstSeq + 1);
      this.open(segment);
    } else if (flags & RST) {
      // Nobody else is on the wire to forge one, and small stacks are careless with a reset's numbers.
      this.close(new NetworkError('The board reset the connection'));
    } else if (flags & SYN) {
      if (this.state === 'called') this.answer();
      else this.transmit(ACK, this.sender.nextSeq);
    } else {
      if (this.state === 'called' && acksOurSyn && this.hasAnswered) this.open(segment);
      if (this.state === 'open' && flags & ACK) this.receiveWhileOpen(segment);
    }
  }

  transmit(flags: number, seq: number, data?: Uint8Array): void {
    if (!this.isPaused || flags & SYN) this.windowEnd = (this.expected + WINDOW) | 0;
    this.owesAck = false;
    const window = Math.max(0, (this.windowEnd - this.expected) | 0);
    sendSegment(this.owner.ip, this.ends!, flags, seq, this.expected, window, data);
  }

  timedOut(): void {
    this.destroy(new NetworkError('The board stopped answering'));
  }

  /** Ends it without a word to the board. */
  close(error?: NetworkError): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.sender.close();
    this.owner.closed(this);
    this.handlers.onClose?.(error);
  }

  private synchronize({ seq, mss }: Segment): void {
    this.expected = (seq + 1) | 0;
    this.windowEnd = (this.expected + WINDOW) | 0;
    this.mss = mss;
  }

  private open({ ack, window }: Segment): void {
    this.state = 'open';
    this.sender.open(ack, window, this.mss);
    this.sender.flush();
    this.owner.opened(this);
    this.handlers.onOpen?.();
  }

  private receiveWhileOpen(segment: Segment): void {
    const { sender, handlers } = this;
    sender.acknowledge(segment);

    // Only what comes in order is taken. The rest is answered with what we expect, and will be sent again.
    const { data } = segment;
    const known = (this.expected - segment.seq) | 0;
    const isInOrder = known >= 0 && known <= data.length && !this.boardHasEnded;
    const fresh = isInOrder ? Math.min(data.length - known, (this.windowEnd - this.expected) | 0) : 0;
    const ends = isInOrder && (segment.flags & FIN) !== 0 && known + fresh === data.length;
    this.expected = (this.expected + fresh + Number(ends)) | 0;
    this.boardHasEnded ||= ends;
    this.owesAck = data.length > 0 || (segment.flags & FIN) !== 0 || known > 0;

    // A handler may answer, and the acknowledgement then rides along; or it may destroy the connection.
    if (fresh > 0) handlers.onData?.(data.subarray(known, known + fresh));
    if (ends && this.state === 'open') handlers.onEnd?.();
    if (this.state !== 'open') return;
    sender.flush();
    if (this.owesAck) this.transmit(ACK, sender.nextSeq);
    if (this.boardHasEnded && sender.isDone) this.close();
    else if (this.owesDrain && sender.queue.length < HIGH_WATER / 2) {
      this.owesDrain = false;
      handlers.onDrain?.();
    }
  }
}
