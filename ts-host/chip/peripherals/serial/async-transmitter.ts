import type { Alarm } from '../../scheduler';
import type { AsyncFormat } from './async-format';
import { NONE } from './buffers';
import type { Channel } from './channel';

/** One alarm per character, and one more to leave idle. */
export class AsyncTransmitter {
  /** The byte in the shift register, and the pulse at which the next one can enter it. */
  state = { shifting: NONE, freeAt: 0 };

  private readonly free: Alarm;

  constructor(
    private readonly channel: Channel,
    private readonly format: AsyncFormat,
  ) {
    this.free = channel.transmitClock.alarm(channel.alarmName('transmit'), () => this.shiftNext());
  }

  get busy(): boolean {
    return this.state.shifting !== NONE;
  }

  get sending(): boolean {
    return this.free.isSet && this.channel.transmitClock.hz > 0;
  }

  /** An IrDA transmitter is dark while idle. */
  private get idleLevel(): boolean {
    return this.format.flash === 0;
  }

  settingsChanged(): void {
    if (!this.busy) this.channel.transmitLine.hold(this.idleLevel);
    this.transmit();
  }

  stop(): void {
    this.state.shifting = NONE;
    this.free.cancel();
  }

  transmit(): void {
    const { channel } = this;
    if (this.free.isSet || channel.transmitBuffer.size === 0) return;
    if (channel.fast) {
      channel.requestTransmitInterrupt();
      channel.emit(this.format.dataOf(channel.transmitBuffer.shift()), true);
    } else {
      channel.explainStoppedClock();
      this.free.at((this.state.freeAt = channel.transmitClock.count + 1));
    }
  }

  private shiftNext(): void {
    const { channel, format, state } = this;
    const sent = state.shifting;
    if (channel.transmitBuffer.size > 0) {
      const word = channel.transmitBuffer.shift();
      state.shifting = format.dataOf(word);
      state.freeAt = format.send(channel.transmitLine, state.freeAt, word, this.idleLevel);
      this.free.at(state.freeAt);
    } else {
      state.shifting = NONE;
      if (channel.transmitLine.state.rest !== this.idleLevel) channel.transmitLine.hold(this.idleLevel);
    }
    channel.requestTransmitInterrupt();
    if (sent !== NONE) channel.emit(sent, true);
  }
}
