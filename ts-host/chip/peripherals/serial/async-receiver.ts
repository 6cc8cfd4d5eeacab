import { NEVER } from '../../clock';
import type { Alarm } from '../../scheduler';
import type { AsyncFormat } from './async-format';
import { ADDRESS, MAY_OVERRUN, NONE } from './buffers';
import type { Channel } from './channel';
import { LineSampler } from './line-sampler';
import type { PinLink } from './pin-link';
import { AsyncOption, Status } from './registers';

const ADDRESS_STATUS = Status.ADDRESS << 8;
/** How long the boot loader's one-shot stretches a low pulse, so that it takes IrDA as well: 6/8 of a bit. */
const BOOT_STRETCH = 6;
/** How many characters of a break that nobody reads pass with no alarm. */
const UNREAD_BREAK = 0x10000;

/** Takes characters from the pin's edges, or whole from the host. Either way a character is one alarm. */
export class AsyncReceiver {
  state = {
    /** Whether the host has the pin. It keeps it until its queue is empty. */
    hosted: false,
    /** The pulse at which the host's last stop bit ends. */
    hostFreeAt: 0,
    /** What the host's character under way will leave in the buffer. */
    hostWord: NONE,
    dataBits: 8,
    fellAt: 0,
    inBreak: false,
  };

  readonly sampler = new LineSampler();
  private readonly link: PinLink;
  private readonly lastSample: Alarm;
  private readonly hostStartBit: Alarm;

  constructor(
    private readonly channel: Channel,
    private readonly format: AsyncFormat,
  ) {
    const { receiveClock } = channel;
    this.link = channel.link((level) => this.onEdge(level));
    this.lastSample = receiveClock.alarm(channel.alarmName('receive'), () =>
      this.state.hosted ? this.finishHostCharacter() : this.finishPinCharacter(receiveClock.count),
    );
    this.hostStartBit = receiveClock.alarm(channel.alarmName('startBit'), () => channel.beginReceiving());
  }

  connect(): void {
    const { channel } = this;
    const { hosted } = this.state;
    // Listening makes the pin's driver schedule its edges, which is a waste while nothing can be sampled.
    const needed = hosted || this.lastSample.isSet || channel.receiveClock.hz > 0;
    this.link.connect(needed ? channel.receivePin : null, hosted ? channel.hostLine.signal : null);
  }

  disconnect(): void {
    this.link.connect(null);
  }

  settingsChanged(): void {
    if (!this.channel.receiverOn) this.stop();
  }

  /** A byte of the host's that was under way stays in its queue. */
  stop(): void {
    this.lastSample.cancel();
    this.hostStartBit.cancel();
    this.state.hosted = this.state.inBreak = false;
    this.state.hostFreeAt = 0;
    this.channel.hostLine.hold(true);
  }

  offerInput(): void {
    const { channel, state } = this;
    if (channel.input.size === 0 || this.lastSample.isSet || !channel.wantsInput) return;
    if (channel.fast) return this.deliverAtOnce();
    const word = channel.input.peek();
    const overruns = channel.state.held !== NONE;
    if ((overruns && !(word & MAY_OVERRUN)) || channel.receiveClock.hz === 0) return;
    if (!state.hosted) this.setHosted(true);
    const start = Math.max(channel.receiveClock.count + 1, state.hostFreeAt);
    if (overruns) this.hostStartBit.at(start);
    state.hostWord = this.receivedAs(word);
    state.hostFreeAt = this.format.send(channel.hostLine, start, word, true);
    this.lastSample.at(this.firstSampleAfter(state.hostFreeAt - this.format.pulsesPerBit));
  }

  /**
   * Call before anything that a break's next character depends on changes. A pin that serves another purpose may
   * stay low for good, so a receiver that has overrun looks far ahead, and this brings it back to the present.
   */
  returnFromBreak(): void {
    const { channel, sampler, state } = this;
    if (!state.inBreak || sampler.state.taken > 0) return;
    const { count } = channel.receiveClock;
    const edge = sampler.state.next - this.firstSampleAfter(0);
    if (edge <= count || sampler.state.step !== this.format.pulsesPerBit) return;
    this.beginPinCharacter(edge - Math.ceil((edge - count) / this.breakPulses) * this.breakPulses, true);
    const { due } = this.lastSample;
    if (due <= count) this.finishPinCharacter(due);
  }

  /** From the start of one character of a break to the next. */
  private get breakPulses(): number {
    const { dataBits, pulsesPerBit } = this.format;
    return this.firstSampleAfter(0) + (dataBits + 2) * pulsesPerBit;
  }

  private setHosted(hosted: boolean): void {
    this.state.hosted = hosted;
    this.connect();
  }

  private receivedAs(word: number): number {
    return this.format.dataOf(word) | (word & ADDRESS ? ADDRESS_STATUS : 0);
  }

  /** The receiver sees an edge on the next pulse, and samples half a bit later. */
  private firstSampleAfter(edge: number): number {
    return edge + 1 + this.format.pulsesPerBit / 2;
  }

  private deliverAtOnce(): void {
    const { channel } = this;
    while (channel.input.size > 0 && channel.wantsInput && !channel.receiveBuffer.full) {
      const word = channel.input.peek();
      channel.input.drop(1);
      channel.receive(this.receivedAs(word));
      channel.announceDrain();
    }
  }

  private finishHostCharacter(): void {
    const { channel } = this;
    channel.input.drop(1);
    if (channel.input.size === 0) this.setHosted(false);
    const { boot } = channel.state;
    channel.receive(this.state.hostWord);
    // The last byte of a boot may have changed the mode, and the new one has then been offered the input.
    if (channel.state.boot === boot) this.offerInput();
    channel.announceDrain();
  }

  private onEdge(level: boolean): void {
    this.returnFromBreak();
    const { channel, format, sampler, state, lastSample } = this;
    const { count } = channel.receiveClock;
    if (lastSample.isSet) {
      sampler.catchUp(count);
      if (this.falseStart) lastSample.cancel();
    }
    if (!level) {
      state.fellAt = count;
      if (format.flash === 0) sampler.setLevel(false);
      else sampler.state.lowUntil = count + format.pulsesPerBit;
      if (!lastSample.isSet) this.beginPinCharacter(count, false);
    } else if (format.flash === 0) {
      sampler.state.lowUntil = channel.state.boot === null ? -1 : state.fellAt + BOOT_STRETCH;
      if (state.inBreak && channel.option(AsyncOption.FAST_BREAK)) this.endBreak();
    }
    this.offerInput();
  }

  private get falseStart(): boolean {
    return (this.sampler.state.bits & 1) === 1;
  }

  private beginPinCharacter(edge: number, inBreak: boolean): void {
    const { dataBits, pulsesPerBit } = this.format;
    const first = this.firstSampleAfter(edge);
    this.channel.beginReceiving();
    this.state.dataBits = dataBits;
    this.state.inBreak = inBreak;
    this.sampler.begin(first, pulsesPerBit);
    this.lastSample.at(first + (dataBits + 1) * pulsesPerBit);
  }

  private finishPinCharacter(count: number): void {
    const { channel, sampler, state } = this;
    const { boot } = channel.state;
    sampler.catchUp(count);
    state.inBreak = false;
    if (this.falseStart) return this.offerInput();
    const { bits, taken, next } = sampler.state;
    const ending = bits >> (state.dataBits + 1);
    const isAddress = (ending & 1) === 0;
    if (isAddress && taken === state.dataBits + 2) return this.lastSample.at(next);
    channel.receive(((bits >> 1) & ((1 << state.dataBits) - 1)) | (isAddress ? ADDRESS_STATUS : 0));
    if (channel.state.boot !== boot) return;
    // With no stop bit the line is in a break, which reads as one character after another.
    if (ending !== 0) return this.offerInput();
    const overruns = channel.state.held !== NONE && sampler.state.lowUntil === NEVER;
    this.beginPinCharacter(count + (overruns ? UNREAD_BREAK * this.breakPulses : 0), true);
  }

  private endBreak(): void {
    this.state.inBreak = false;
    this.lastSample.cancel();
    this.channel.receive(ADDRESS_STATUS);
  }
}
