import { SLOW_HZ } from '../../clock';
import { AsyncFormat } from './async-format';
import { AsyncReceiver } from './async-receiver';
import { AsyncTransmitter } from './async-transmitter';
import { DividerSource } from './baud-clock';
import type { Channel } from './channel';
import type { Mode } from './mode';
import { Status } from './registers';

/** 2,400 baud at eight pulses a bit. */
const BOOT_PULSES_PER_SECOND = 19_200;

export class AsyncMode implements Mode {
  readonly parts: Mode['parts'];
  private readonly format = new AsyncFormat();
  private readonly transmitter: AsyncTransmitter;
  readonly receiver: AsyncReceiver;
  private readonly bootSource: DividerSource;

  constructor(private readonly channel: Channel) {
    const { scheduler } = channel.context;
    this.transmitter = new AsyncTransmitter(channel, this.format);
    this.receiver = new AsyncReceiver(channel, this.format);
    this.bootSource = new DividerSource(scheduler, scheduler.slow, BOOT_PULSES_PER_SECOND, SLOW_HZ);
    this.parts = {
      asyncTransmitter: this.transmitter,
      asyncReceiver: this.receiver,
      asyncSampler: this.receiver.sampler,
    };
  }

  get baudRate(): number {
    return this.channel.transmitClock.hz / this.format.pulsesPerBit;
  }

  get transmitStatus(): number {
    return this.transmitter.busy ? Status.TRANSMIT_BUSY : 0;
  }

  get sending(): boolean {
    return this.transmitter.sending;
  }

  connect(): void {
    const { channel } = this;
    const source = channel.state.boot === null ? channel.timer : this.bootSource;
    this.format.update(channel);
    channel.transmitClock.select(source);
    channel.receiveClock.select(source);
    this.receiver.connect();
  }

  settingsChanged(): void {
    this.receiver.settingsChanged();
    this.transmitter.settingsChanged();
  }

  disconnect(): void {
    this.receiver.disconnect();
  }

  stop(): void {
    this.transmitter.stop();
    this.receiver.stop();
  }

  /** Async mode has no commands. */
  command(): void {}

  transmit(): void {
    this.transmitter.transmit();
  }

  offerInput(): void {
    this.receiver.offerInput();
  }
}
