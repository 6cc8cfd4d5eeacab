import type { ChipPin } from '../../pin';
import { type BaudClock, EdgeSource } from './baud-clock';
import type { Channel } from './channel';
import { INTERNAL_CELL } from './hdlc-bits';
import { HdlcDeframer } from './hdlc-deframer';
import { HdlcFormat } from './hdlc-format';
import { HdlcHost } from './hdlc-host';
import { HdlcLineDecoder } from './hdlc-line-decoder';
import { HdlcTransmitter } from './hdlc-transmitter';
import type { Mode } from './mode';
import type { PinLink } from './pin-link';
import { Control, HdlcOption } from './registers';

/** One direction's clock, which is the timer's or comes in on a pin. */
class ClockInput {
  readonly edges = new EdgeSource();
  readonly link: PinLink;

  constructor(
    private readonly channel: Channel,
    private readonly clock: BaudClock,
  ) {
    this.link = channel.link((level) => {
      this.edges.follow(level);
      clock.ringDue();
    });
  }

  connect(pin: ChipPin): void {
    const { internalClock, timer } = this.channel;
    this.clock.select(internalClock ? timer : this.edges);
    this.link.connect(internalClock ? null : pin);
  }
}

export class HdlcMode implements Mode {
  readonly parts: Mode['parts'];
  readonly transmitter: HdlcTransmitter;
  private readonly format = new HdlcFormat();
  private readonly deframer: HdlcDeframer;
  private readonly decoder: HdlcLineDecoder;
  private readonly host: HdlcHost;
  private readonly dataLink: PinLink;
  private readonly transmitClock: ClockInput;
  private readonly receiveClock: ClockInput;

  constructor(
    private readonly channel: Channel,
    private readonly receiveClockPin: ChipPin,
  ) {
    this.transmitter = new HdlcTransmitter(channel, this.format);
    this.deframer = new HdlcDeframer((word) => channel.receiveAtOnce(word));
    this.decoder = new HdlcLineDecoder(channel, this.format, this.deframer);
    this.dataLink = channel.link((level) => this.decoder.onEdge(level));
    this.host = new HdlcHost(channel, this.format, this.deframer, () => this.restartReceiver());
    this.transmitClock = new ClockInput(channel, channel.transmitClock);
    this.receiveClock = new ClockInput(channel, channel.receiveClock);
    receiveClockPin.alternate = this.decoder.clockLine.signal;
    this.parts = {
      hdlcTransmitter: this.transmitter,
      hdlcFramer: this.transmitter.framer,
      hdlcDeframer: this.deframer,
      hdlcDecoder: this.decoder,
      hdlcHost: this.host,
      hdlcHostFramer: this.host.framer,
      receiveClockLine: this.decoder.clockLine,
      transmitClockEdges: this.transmitClock.edges,
      receiveClockEdges: this.receiveClock.edges,
    };
  }

  get baudRate(): number {
    return this.channel.transmitClock.hz / INTERNAL_CELL;
  }

  get transmitStatus(): number {
    return this.transmitter.state.cause;
  }

  get sending(): boolean {
    return this.transmitter.sending;
  }

  connect(): void {
    const { channel } = this;
    const clockPin = channel.context.pins[channel.config.clock];
    const shared = channel.context.is3000A && channel.option(HdlcOption.SHARED_CLOCK_PIN);
    this.format.update(channel);
    this.receiveClock.connect(shared ? clockPin : this.receiveClockPin);
    this.transmitClock.connect(clockPin);
    this.connectData();
    this.decoder.clockLine.restored();
  }

  settingsChanged(): void {
    const { channel } = this;
    for (const { edges, link } of [this.transmitClock, this.receiveClock]) edges.follow(link.level);
    if (channel.internalClock) channel.clockLine.oscillate(0, INTERNAL_CELL);
    if (!channel.receiverOn) this.host.stop();
    if (!this.host.state.active) this.restartReceiver();
    this.transmitter.settingsChanged();
  }

  stop(): void {
    this.transmitter.stop();
    this.host.stop();
    this.decoder.stop();
    this.decoder.clockLine.hold(true);
  }

  disconnect(): void {
    for (const link of [this.dataLink, this.transmitClock.link, this.receiveClock.link]) link.connect(null);
  }

  command(bits: number): void {
    if (bits === Control.SEND_ABORT) this.transmitter.abort();
    if (bits !== Control.FLAG_SEARCH) return;
    if (this.host.state.active) this.host.catchUp();
    else this.decoder.catchUp();
    this.deframer.hunt();
  }

  transmit(): void {
    this.transmitter.transmit();
  }

  offerInput(): void {
    this.host.offerInput();
  }

  private connectData(): void {
    const { channel } = this;
    this.dataLink.connect(channel.receivePin, this.host.state.active ? channel.hostLine.signal : null);
  }

  private restartReceiver(): void {
    this.decoder.stop();
    this.connectData();
    if (!this.host.state.active) this.channel.hostLine.hold(true);
    this.decoder.start(this.dataLink.level);
  }
}
