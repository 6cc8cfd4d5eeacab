import { NONE } from './buffers';
import type { Channel } from './channel';
import { DeviceBus, Outlook } from './device-bus';
import { LineSampler } from './line-sampler';
import type { PinLink } from './pin-link';

/** Where a clocked burst's incoming byte is from: a selected device, else the host's queue, else the pin. */
export class ClockedInput {
  /** `byte` is NONE when the pin is sampled. A byte of the queue stays there until its burst has ended. */
  state = { byte: NONE, fromQueue: false };

  readonly devices: DeviceBus;
  readonly sampler = new LineSampler();
  private readonly link: PinLink;

  constructor(private readonly channel: Channel) {
    this.devices = new DeviceBus(channel.context.services);
    const { tx, rx, alternateRx } = channel.config;
    this.devices.sendsOn = (alternate) =>
      channel.transmitLine.signal.isOn(channel.context.pins[tx[Number(alternate)]]);
    this.devices.listensOn = (alternate) => channel.receivePin?.name === (alternate ? alternateRx : rx);
    this.link = channel.link((level) => {
      this.sampler.catchUp(channel.receiveClock.count);
      this.sampler.setLevel(level);
    });
  }

  /** Whether the next byte will come from where the last one did, with nobody to see it. */
  get staysQuiet(): boolean {
    const { channel, state } = this;
    const expected = state.byte === NONE ? Outlook.UNANSWERED : Outlook.ANSWERED;
    const isUnseen = !channel.hostLine.signal.watched && channel.input.size === 0;
    return isUnseen && this.devices.outlook === expected;
  }

  connect(): void {
    const { channel } = this;
    this.link.connect(channel.receivePin, this.state.byte === NONE ? null : channel.hostLine.signal);
  }

  disconnect(): void {
    this.link.connect(null);
  }

  stop(): void {
    this.state = { byte: NONE, fromQueue: false };
  }

  begin(start: number, outgoing: number, mayUseQueue: boolean): void {
    const { channel, state } = this;
    const wasSampled = state.byte === NONE;
    state.byte = channel.internalClock && this.devices.size > 0 ? this.askDevices(outgoing) : NONE;
    state.fromQueue = mayUseQueue && state.byte === NONE && channel.input.size > 0;
    if (state.fromQueue) state.byte = channel.input.peek() & 0xff;
    if (wasSampled !== (state.byte === NONE)) this.connect();
    if (state.byte === NONE) {
      this.sampler.begin(start + 1, 2);
      this.sampler.setLevel(this.link.level);
    } else if (!channel.fast) channel.hostLine.send(start, state.byte, 8, 2, true);
  }

  /** The byte, once its last bit has been sampled on that pulse. */
  byteAt(lastSample: number): number {
    if (this.state.byte !== NONE) return this.channel.receiverOn ? this.state.byte : 0xff;
    this.sampler.catchUp(lastSample);
    return this.sampler.state.bits;
  }

  /** Returns whether that took a byte from the host's queue. */
  finish(): boolean {
    if (!this.state.fromQueue) return false;
    this.state.fromQueue = false;
    this.channel.input.drop(1);
    return true;
  }

  private askDevices(outgoing: number): number {
    const { channel } = this;
    const { clock, tx } = channel.config;
    if (!channel.fast && !channel.clockLine.signal.routed) {
      channel.notice('clock-pin', `makes a clock, but its pin is not enabled: set bit ${clock[2]} of PFFR`);
      return NONE;
    }
    const routed = channel.fast || channel.transmitLine.signal.routed;
    if (routed && outgoing !== NONE) return this.devices.exchange(outgoing);
    const level = routed ? channel.transmitLine.state.rest : channel.context.pins[tx[0]].level;
    return this.devices.exchange(level ? 0xff : 0);
  }
}
