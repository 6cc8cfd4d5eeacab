import { NEVER } from '../../clock';
import type { Listeners } from '../../listeners';
import { OutsideListeners } from '../../outside';
import type { Alarm } from '../../scheduler';
import { ADDRESS, LONG_STOP } from './buffers';
import type { Channel } from './channel';
import type { HdlcFormat } from './hdlc-format';
import { FLAG, HdlcFramer, type HdlcSymbol } from './hdlc-framer';
import { HdlcOption, HdlcStatus } from './registers';
import type { HdlcFrame, HdlcFrameEnd } from './types';

const AT_REST = {
  /** The pulse at which the present symbol ends. While idle, one at which an idle pattern began. */
  boundary: 0,
  abortWanted: false,
  /** Bits 2 and 1 of SxSR. */
  cause: HdlcStatus.TOOK_BYTE as number,
  frame: [] as number[],
  sentCrc: false,
};

/** One alarm per byte or flag of a frame, and none while the line idles. */
export class HdlcTransmitter {
  state = structuredClone(AT_REST);

  readonly framer: HdlcFramer;
  readonly frameListeners: Listeners<HdlcFrame>;
  private readonly symbolEnd: Alarm;

  constructor(
    private readonly channel: Channel,
    private readonly format: HdlcFormat,
  ) {
    this.framer = new HdlcFramer(channel.transmitBuffer);
    this.frameListeners = new OutsideListeners(channel.context.services);
    this.symbolEnd = channel.transmitClock.alarm(channel.alarmName('hdlcTransmit'), () => {
      const sent = this.framer.state.symbol;
      const { word } = this.framer.state;
      this.chooseSymbol();
      this.sendSymbol();
      this.report(sent, word);
    });
  }

  get sending(): boolean {
    return this.symbolEnd.tick < Infinity;
  }

  settingsChanged(): void {
    if (this.symbolEnd.isSet) return;
    const { count } = this.channel.transmitClock;
    this.state.boundary = count - (count % this.format.cell);
    if (this.framer.state.symbol === 'idle') this.sendSymbol();
    this.transmit();
  }

  stop(): void {
    this.state = structuredClone(AT_REST);
    this.framer.put('idle');
    this.symbolEnd.cancel();
  }

  abort(): void {
    this.channel.transmitBuffer.clear();
    this.state.abortWanted = true;
    this.transmit();
  }

  /** A frame begins at the next boundary of the idle pattern. */
  transmit(): void {
    const { channel, state } = this;
    if (this.symbolEnd.isSet || !this.hasWork) return;
    if (channel.fast) return this.sendAtOnce();
    if (channel.internalClock) channel.explainStoppedClock();
    const period = 8 * this.format.cell;
    const { count } = channel.transmitClock;
    state.boundary = count + period - ((count - state.boundary) % period);
    channel.transmitLine.repeatUntil(state.boundary);
    this.symbolEnd.at(state.boundary);
  }

  private get hasWork(): boolean {
    return this.channel.transmitBuffer.size > 0 || this.state.abortWanted;
  }

  /** With no time between bytes there can be no underrun: the frame waits for its next byte. */
  private sendAtOnce(): void {
    const { framer } = this;
    do {
      this.chooseSymbol();
      this.report(framer.state.symbol, framer.state.word);
    } while (framer.state.symbol !== 'idle' && !framer.starved);
  }

  private chooseSymbol(): void {
    const { channel, framer, state } = this;
    const sent = framer.state.symbol;
    if (state.abortWanted) framer.put('abort');
    else if (!framer.starved) framer.advance();
    else framer.put(channel.option(HdlcOption.ABORT_ON_UNDERRUN) ? 'abort' : 'closing');
    state.abortWanted = false;
    const { symbol, word } = framer.state;
    if (sent === 'crcHigh') this.interrupt(HdlcStatus.SENT_CRC);
    else if (sent === 'abort') this.interrupt(HdlcStatus.SENT_ABORT);
    else if (sent === 'closing' && symbol === 'idle') this.interrupt(HdlcStatus.SENT_FLAG);
    else if (symbol === 'data' && !(word & (ADDRESS | LONG_STOP))) this.interrupt(HdlcStatus.TOOK_BYTE);
  }

  private interrupt(cause: number): void {
    this.state.cause = cause;
    this.channel.requestTransmitInterrupt();
  }

  private sendSymbol(): void {
    const { channel, format, state } = this;
    const { symbol, bits, length } = this.framer.state;
    if (symbol === 'idle') {
      const pattern = channel.option(HdlcOption.IDLE_ONES) ? 0xff : FLAG;
      format.send(channel.transmitLine, state.boundary, pattern, 8, false);
      channel.transmitLine.repeatUntil(NEVER);
    } else {
      state.boundary = format.send(channel.transmitLine, state.boundary, bits, length, false);
      this.symbolEnd.at(state.boundary);
    }
  }

  /** Tells the host of a symbol that has left. */
  private report(symbol: HdlcSymbol, word: number): void {
    const { state } = this;
    if (symbol === 'data') {
      state.frame.push(word & 0xff);
      this.channel.emit(word & 0xff);
    } else if (symbol === 'crcHigh') state.sentCrc = true;
    else if (symbol === 'closing') this.endFrame(state.sentCrc ? 'crc' : 'flag');
    else if (symbol === 'abort') this.endFrame('abort');
  }

  private endFrame(end: HdlcFrameEnd): void {
    const { channel, state } = this;
    const { frame } = state;
    state.frame = [];
    state.sentCrc = false;
    const heard = this.frameListeners.size > 0 && (channel.fast || channel.transmitLine.signal.routed);
    if (heard && frame.length > 0) this.frameListeners.emit({ data: Uint8Array.from(frame), end });
  }
}
