import { pooledCopy } from '../../../common/byte-pool';
import { NO_BYTES } from '../../bytes';
import { type Schedule, Timer } from '../../wire';
import { ACK, FIN, PSH, type Segment } from './segment';

/** The wire adds no delay, so the wait is for firmware that is busy. It doubles each time. */
const [FIRST_TIMEOUT, LONGEST_TIMEOUT] = [0.25, 4];
/** About a minute without a word. */
const MAX_TIMEOUTS = 18;
/** The controllers hold three or four full frames, whatever window the firmware offers. */
const MAX_SEGMENTS_IN_FLIGHT = 3;

export interface SenderEvents {
  transmit(flags: number, seq: number, data?: Uint8Array): void;
  /** Sends the SYN-ACK again. */
  answer(): void;
  timedOut(): void;
}

/** The half of a connection that goes to the board: its window, retransmission, and our FIN. */
export class Sender {
  /** Written, and not yet acknowledged. */
  queue = NO_BYTES;
  isEnding = false;
  /** The board has acknowledged the FIN. */
  isDone = false;

  private isOpen = false;
  /** The sequence number of the queue's first byte. */
  private first = 0;
  /** Counted from `first`, a FIN included: where sending goes on, and how far it has ever come. */
  private sent = 0;
  private furthest = 0;
  private window = 0;
  private mss = 0;
  private segmentsInFlight = MAX_SEGMENTS_IN_FLIGHT;
  private timeout = FIRST_TIMEOUT;
  private timeouts = 0;
  private readonly timer: Timer;

  constructor(
    schedule: Schedule,
    private readonly events: SenderEvents,
  ) {
    this.timer = new Timer(schedule, () => this.retry());
  }

  /** For a segment without data. A byte that probes a closed window does not count. */
  get nextSeq(): number {
    return (this.first + Math.min(this.furthest, Math.max(this.window, this.sent))) | 0;
  }

  /** A SYN-ACK has gone out, and is to be repeated until `open`. */
  awaitOpening(): void {
    if (!this.timer.isSet) this.timer.start(this.timeout);
  }

  open(first: number, window: number, mss: number): void {
    this.isOpen = true;
    this.timeout = FIRST_TIMEOUT;
    this.timeouts = 0;
    this.timer.stop();
    this.first = first;
    this.window = window;
    this.mss = mss;
  }

  add(data: Uint8Array): void {
    const { length } = this.queue;
    this.queue = pooledCopy(this.queue, length + data.length);
    this.queue.set(data, length);
  }

  acknowledge({ ack, window }: Segment): void {
    const count = (ack - this.first) | 0;
    if (count < 0 || count > this.furthest) return;
    const hasOpened = this.window === 0 && window > 0;
    this.timeouts = 0;
    this.window = window;
    if (count === 0 && !hasOpened) return;
    this.isDone ||= count > this.queue.length;
    this.queue = count < this.queue.length ? this.queue.subarray(count) : NO_BYTES;
    this.first = ack;
    this.furthest -= count;
    // What went beyond a window that has closed was thrown away.
    this.sent = hasOpened ? 0 : Math.max(0, this.sent - count);
    this.segmentsInFlight = Math.min(MAX_SEGMENTS_IN_FLIGHT, this.segmentsInFlight + 1);
    this.timeout = FIRST_TIMEOUT;
    this.timer.stop();
  }

  /** Sends what the window has room for. */
  flush(window = this.window): void {
    if (this.isDone) return;
    const { queue, mss } = this;
    const limit = Math.min(queue.length, window, this.segmentsInFlight * mss);
    while (this.sent < limit) {
      const start = this.sent;
      const end = Math.min(limit, start + mss);
      // A sliver of window will have grown by the next acknowledgement.
      if (start > 0 && end - start < mss && end < queue.length) break;
      this.sent = end;
      this.furthest = Math.max(this.furthest, end);
      this.events.transmit(ACK | PSH, this.first + start, queue.subarray(start, end));
    }
    if (this.isEnding && this.sent === queue.length) {
      this.furthest = ++this.sent;
      this.events.transmit(ACK | FIN, this.first + queue.length);
    }
    if ((queue.length > 0 || this.isEnding) && !this.timer.isSet) this.timer.start(this.timeout);
  }

  close(): void {
    this.isDone = true;
    this.queue = NO_BYTES;
    this.timer.stop();
  }

  /** Goes back to the first byte that is in doubt. Into a closed window, that one byte is the probe. */
  private retry(): void {
    if (++this.timeouts > MAX_TIMEOUTS) return this.events.timedOut();
    this.timeout = Math.min(LONGEST_TIMEOUT, 2 * this.timeout);
    if (!this.isOpen) return this.events.answer();
    this.sent = 0;
    this.segmentsInFlight = 1;
    this.flush(this.window || 1);
    if (this.window === 0 && this.queue.length > 0) this.sent = 0;
  }
}
