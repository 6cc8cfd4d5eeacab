import type { TimerPulses } from '../../pulses';
import type { ChipContext } from '../../unit';
import { AsyncMode } from './async-mode';
import { ADDRESS, LONG_STOP } from './buffers';
import { type BootMode, Channel } from './channel';
import { ClockedMode } from './clocked-mode';
import type { SerialConfig } from './config';
import { HdlcMode } from './hdlc-mode';
import type { Mode, Part } from './mode';
import { ClockedOption, Control, defineRegisters } from './registers';

export type PortState = Record<string, object>;

const STOP_BITS = ClockedOption.STOP_TRANSMIT | ClockedOption.STOP_RECEIVE;

/** One serial port: its six registers, and the mode that they select. */
export class SerialUnit {
  readonly channel: Channel;
  readonly synchronous: ClockedMode | HdlcMode;
  mode: Mode;
  /** Whether the firmware has ever read the status. It changes no result, so it is in no snapshot. */
  private wasPolled = false;
  private readonly async: AsyncMode;
  private readonly parts: Readonly<Record<string, Part>>;

  constructor(context: ChipContext, config: SerialConfig, timerPulses: TimerPulses) {
    const channel = (this.channel = new Channel(context, config, timerPulses));
    const { transmitBuffer, receiveBuffer, input, frameInput, clockLine, transmitLine, hostLine } = channel;
    this.mode = this.async = new AsyncMode(channel);
    this.synchronous = config.hdlc
      ? new HdlcMode(channel, context.pins[config.hdlc.receiveClock])
      : new ClockedMode(channel);
    this.parts = {
      ...{ channel, transmitBuffer, receiveBuffer, input, frameInput, clockLine, transmitLine, hostLine },
      ...this.async.parts,
      ...this.synchronous.parts,
    };
    timerPulses[config.timer].onChange(() => {
      if (channel.restoring) return;
      this.retime();
      this.mode.connect();
      this.mode.offerInput();
    });
    this.addRegisters();
  }

  /** Whether the firmware polls the port, or has its interrupt on, for asynchronous bytes. */
  get awaitsInput(): boolean {
    return (
      this.mode === this.async && (this.wasPolled || (this.channel.state.control & Control.PRIORITY) !== 0)
    );
  }

  save(): PortState {
    return Object.fromEntries(Object.entries(this.parts).map(([name, part]) => [name, part.state]));
  }

  load(states: PortState): void {
    this.mode.disconnect();
    for (const [name, part] of Object.entries(this.parts)) part.state = states[name];
  }

  reset(): void {
    this.channel.reset();
    this.restart();
  }

  /** Follows `load`. */
  reconnect(): void {
    const { channel } = this;
    this.mode = this.selectedMode;
    this.mode.connect();
    this.retime();
    for (const line of [channel.clockLine, channel.transmitLine, channel.hostLine]) line.restored();
  }

  selectBoot(boot: BootMode | null): void {
    if (boot === this.channel.state.boot) return;
    this.channel.state.boot = boot;
    this.restart();
  }

  private get selectedMode(): Mode {
    const { boot, control } = this.channel.state;
    return (boot === null ? control & Control.SYNCHRONOUS : boot === 'clocked')
      ? this.synchronous
      : this.async;
  }

  private addRegisters(): void {
    const { channel } = this;
    const { io } = channel.context;
    const { DR, AR, LR, SR, CR, ER } = defineRegisters(channel.config);
    const read = (): number => this.readData();
    const peek = (): number => channel.receiveBuffer.first & 0xff;
    const steadyFor = (): number =>
      channel.state.attended && channel.receiveBuffer.size === 0 ? Infinity : 0;
    io.register(DR, { read, peek, steadyFor, write: (byte) => this.writeData(byte) });
    io.register(LR, { read, peek, steadyFor, write: (byte) => this.writeData(byte | LONG_STOP) });
    io.register(AR, {
      read: () => this.readAddress(),
      peek,
      steadyFor: () => (this.mode instanceof ClockedMode ? 0 : steadyFor()),
      write: (byte) => this.writeData(byte | ADDRESS),
    });
    io.register(SR, {
      read: () => {
        this.wasPolled = true;
        if (!channel.state.attended) this.attend();
        return channel.status | this.mode.transmitStatus;
      },
      peek: () => channel.status | this.mode.transmitStatus,
      steadyFor: () => (channel.state.attended ? Infinity : 0),
      write: () => channel.clearTransmitInterrupt(),
      repeatable: () => true,
      keepsQuiet: true,
    });
    io.register(CR, { write: (value) => this.writeControl(value) });
    io.register(ER, { write: (value) => this.writeExtended(value) });
  }

  private attend(): void {
    this.async.receiver.returnFromBreak();
    this.channel.state.attended = true;
    this.mode.offerInput();
  }

  private readData(): number {
    this.async.receiver.returnFromBreak();
    const byte = this.channel.takeReceived();
    this.attend();
    return byte;
  }

  /** In clocked mode this read starts the next receive. */
  private readAddress(): number {
    const byte = this.readData();
    if (this.mode instanceof ClockedMode) this.mode.command(Control.START_RECEIVE);
    return byte;
  }

  private writeData(word: number): void {
    this.channel.load(word);
    this.mode.transmit(word);
  }

  private writeControl(value: number): void {
    this.async.receiver.returnFromBreak();
    const { channel } = this;
    const control = value & ~Control.COMMAND;
    const changed = control ^ channel.state.control;
    if (changed !== 0) channel.setControl(control);
    const newClock = control & Control.SYNCHRONOUS && changed & Control.INTERNAL_CLOCK;
    if (channel.state.boot === null && (changed & Control.SYNCHRONOUS || newClock)) this.restart();
    else if (changed & ~Control.PRIORITY) this.applySettings();
    if (value & Control.COMMAND) this.mode.command(value & Control.COMMAND);
    // With no time in flight, a byte would arrive before the read with which a driver flushes the port.
    if (!channel.fast || control & Control.PRIORITY) this.attend();
  }

  private writeExtended(value: number): void {
    this.async.receiver.returnFromBreak();
    const { channel, mode } = this;
    const changed = value !== channel.state.extended;
    channel.state.extended = value;
    if (value & STOP_BITS && mode instanceof ClockedMode) mode.terminate(value);
    if (changed) this.applySettings();
  }

  private restart(): void {
    const { channel } = this;
    this.mode.disconnect();
    this.mode.stop();
    for (const line of [channel.clockLine, channel.transmitLine, channel.hostLine]) line.hold(true);
    this.mode = this.selectedMode;
    this.applySettings();
  }

  private applySettings(): void {
    this.mode.connect();
    this.mode.settingsChanged();
    this.mode.offerInput();
  }

  private retime(): void {
    this.channel.transmitClock.retime();
    this.channel.receiveClock.retime();
  }
}
