import type { Alarm } from '../../scheduler';
import { MAY_OVERRUN } from './buffers';
import type { Channel } from './channel';
import type { HdlcDeframer } from './hdlc-deframer';
import type { HdlcFormat } from './hdlc-format';
import { HdlcFramer, type WordSource } from './hdlc-framer';

const AT_REST = {
  /** Whether the host has the receive pin. It keeps it until its queue is empty. */
  active: false,
  /** How many words of the first frame have been sent. A frame leaves the queue whole, so a reset cuts none. */
  taken: 0,
  /** Where the symbol under way began, and how many of its bits the receiver has had. */
  start: 0,
  fed: 0,
};

/** Sends the host's frames to the receiver, whose bits arrive on the pulses that the pin's would. */
export class HdlcHost implements WordSource {
  state = { ...AT_REST };

  readonly framer = new HdlcFramer(this);
  private readonly step: Alarm;

  constructor(
    private readonly channel: Channel,
    private readonly format: HdlcFormat,
    private readonly deframer: HdlcDeframer,
    private readonly onActiveChange: () => void,
  ) {
    this.step = channel.receiveClock.alarm(channel.alarmName('hdlcHost'), () => this.advance());
  }

  get size(): number {
    return this.channel.frameInput.size - this.state.taken;
  }

  shift(): number {
    return this.channel.frameInput.peek(this.state.taken++);
  }

  stop(): void {
    this.state = { ...AT_REST };
    this.framer.put('idle');
    this.step.cancel();
    this.channel.hostLine.hold(true);
  }

  offerInput(): void {
    const { channel } = this;
    if (this.step.isSet || !this.maySend) return;
    if (channel.fast) return this.sendAtOnce();
    if (!this.state.active) this.setActive(true);
    const { count } = channel.receiveClock;
    this.sendSymbol(count + this.format.cell - (count % this.format.cell));
  }

  /** Gives the receiver the bits that it has sampled by now. */
  catchUp(): void {
    if (!this.step.isSet) return;
    const { count } = this.channel.receiveClock;
    const { bits, length } = this.framer.state;
    const { state } = this;
    while (state.fed < length && this.sampleOf(state.fed) <= count)
      this.deframer.feed((bits >> state.fed++) & 1);
  }

  /** A symbol completes at most one byte. Rather than overrun, the host stops its clock between two. */
  private get maySend(): boolean {
    const { frameInput, receiveBuffer, wantsInput, fast } = this.channel;
    if (frameInput.size === 0 || !wantsInput) return false;
    return !receiveBuffer.full || (!fast && (frameInput.peek() & MAY_OVERRUN) !== 0);
  }

  private setActive(active: boolean): void {
    this.state.active = active;
    this.onActiveChange();
  }

  private sampleOf(bit: number): number {
    return this.state.start + bit * this.format.cell + this.format.sampleOffset;
  }

  private get symbolEnd(): number {
    return this.state.start + this.framer.state.length * this.format.cell;
  }

  private sendSymbol(start: number): void {
    const { framer, state } = this;
    framer.advance();
    state.start = start;
    state.fed = 0;
    this.schedule();
    this.format.send(this.channel.hostLine, start, framer.state.bits, framer.state.length, true);
  }

  private schedule(): void {
    this.step.at(Math.min(this.symbolEnd, this.sampleOf(this.state.fed + this.deframer.bitsToNextByte - 1)));
  }

  private advance(): void {
    const { channel, symbolEnd } = this;
    this.step.at(symbolEnd);
    this.catchUp();
    if (channel.receiveClock.count < symbolEnd) return this.schedule();
    this.step.cancel();
    const ended = this.dropEndedFrame();
    if (channel.frameInput.size === 0) this.setActive(false);
    else if (this.maySend) this.sendSymbol(symbolEnd);
    if (ended) channel.announceDrain();
  }

  private sendAtOnce(): void {
    while (this.maySend) {
      this.framer.advance();
      const { bits, length } = this.framer.state;
      for (let i = 0; i < length; i++) this.deframer.feed((bits >> i) & 1);
      if (this.dropEndedFrame()) this.channel.announceDrain();
    }
  }

  /** Each frame gets an opening flag of its own. */
  private dropEndedFrame(): boolean {
    const { symbol } = this.framer.state;
    if (symbol !== 'closing' && symbol !== 'abort') return false;
    this.framer.put('idle');
    this.channel.frameInput.drop(this.state.taken);
    this.state.taken = 0;
    return true;
  }
}
