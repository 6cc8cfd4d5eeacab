import type { Alarm, Scheduler } from '../../chip/scheduler';
import type { ChipContext, Unit } from '../../chip/unit';
import { FrameQueue } from './frame-queue';
import { CRC_BYTES } from './frames';

const PREAMBLE_BYTES = 8;
const GAP_BYTES = 12;

export interface LaneEnds {
  /** Bits a second. */
  rate(): number;
  /** Called on the tick of a frame's last bit. */
  deliver(frame: Uint8Array): void;
}

/** One direction of a cable. Frames cross it one at a time, each with its preamble, CRC and gap. */
export class Lane implements Unit {
  /** The tick at which the gap after the last frame ends. */
  state = { freeAt: 0 };
  private readonly queue: FrameQueue;
  private readonly scheduler: Scheduler;
  private readonly lastBit: Alarm;

  constructor(
    context: ChipContext,
    name: string,
    capacity: number,
    private readonly ends: LaneEnds,
  ) {
    const { scheduler } = context;
    this.scheduler = scheduler;
    this.queue = context.add(`${name}.queue`, new FrameQueue(capacity));
    this.lastBit = scheduler.alarm(name, scheduler.main, () => this.finish());
    context.add(name, this);
  }

  /** The frames that have not yet crossed. */
  get length(): number {
    return this.queue.length;
  }

  /** False if too many wait already. */
  push(frame: Uint8Array): boolean {
    if (!this.queue.push(frame)) return false;
    if (!this.lastBit.isSet) this.start();
    return true;
  }

  clear(): void {
    this.queue.clear();
    this.lastBit.cancel();
  }

  reset(): void {}

  private start(): void {
    const begins = Math.max(this.scheduler.now, this.state.freeAt);
    this.lastBit.at(begins + this.ticksOf(PREAMBLE_BYTES + this.queue.firstLength + CRC_BYTES));
  }

  private finish(): void {
    const frame = this.queue.shift();
    this.state.freeAt = this.scheduler.now + this.ticksOf(GAP_BYTES);
    if (this.queue.length > 0) this.start();
    this.ends.deliver(frame);
  }

  private ticksOf(bytes: number): number {
    return Math.ceil((8 * bytes * this.scheduler.main.hz) / this.ends.rate());
  }
}
