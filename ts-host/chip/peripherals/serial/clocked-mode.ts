import type { Alarm } from '../../scheduler';
import { BaudClock, DividerSource, EdgeSource, TimerSource } from './baud-clock';
import { ADDRESS, MAY_OVERRUN, NONE } from './buffers';
import type { Channel } from './channel';
import { ClockedInput } from './clocked-input';
import type { Mode } from './mode';
import type { PinLink } from './pin-link';
import { ClockedOption, Control, Status } from './registers';

/** A burst is eight clocks of two pulses each: data shifts on the first, and is sampled on the second. */
const BURST_PULSES = 16;
const CLOCK_PATTERN = 0xaaaa;
/** As a master, the host takes this many peripheral clocks for a pulse. */
const HOST_PULSE = 8;
/** The host waits this many pulses once the slave is ready, in which a second command can join the burst. */
const HOST_LEAD = 8;

const AT_REST = {
  phase: 'idle' as 'idle' | 'waiting' | 'shifting' | 'ending',
  transmitArmed: false,
  receiveArmed: false,
  start: 0,
  /** The byte being sent in this burst. */
  outgoing: NONE,
  receiving: false,
  hostDrivesClock: false,
};

/** Clocked (SPI) mode. The clock is the port's timer, the clock pin, or the host acting as master. */
export class ClockedMode implements Mode {
  state = { ...AT_REST };

  readonly parts: Mode['parts'];
  readonly input: ClockedInput;
  private readonly pinEdges = new EdgeSource();
  private readonly hostSource: DividerSource;
  private readonly clockLink: PinLink;
  private readonly step: Alarm;
  private readonly matchSources: TimerSource[];
  private readonly matchClock: BaudClock;
  private readonly match: Alarm;

  constructor(private readonly channel: Channel) {
    const { scheduler } = channel.context;
    const matches = [channel.timerPulses.B1, channel.timerPulses.B2];
    this.input = new ClockedInput(channel);
    this.input.devices.bitSeconds = () => (channel.fast || this.baudRate === 0 ? 0 : 1 / this.baudRate);
    this.parts = {
      clocked: this,
      clockedInput: this.input,
      clockedSampler: this.input.sampler,
      clockEdges: this.pinEdges,
    };
    this.clockLink = channel.link((level) => this.onClockEdge(level));
    this.hostSource = new DividerSource(scheduler, scheduler.peripheral, 1, HOST_PULSE);
    this.step = channel.transmitClock.alarm(channel.alarmName('burst'), () => this.advance());
    this.matchSources = matches.map((train) => new TimerSource(scheduler, train));
    this.matchClock = new BaudClock(scheduler, this.matchSources[0]);
    this.match = this.matchClock.alarm(channel.alarmName('match'), () => this.step.after(1));
    for (const train of matches) train.onChange(() => this.matchClock.retime());
  }

  get baudRate(): number {
    return this.isMaster ? this.channel.timer.hz / 2 : 0;
  }

  /** Digi's drivers poll a master's busy bit straight after the command. */
  get transmitStatus(): number {
    const { outgoing, transmitArmed } = this.state;
    return outgoing !== NONE || (transmitArmed && this.isMaster) ? Status.TRANSMIT_BUSY : 0;
  }

  get sending(): boolean {
    const { outgoing, transmitArmed } = this.state;
    return (outgoing !== NONE || transmitArmed) && Math.min(this.step.tick, this.match.tick) < Infinity;
  }

  /** Whether a master has yet to reach the last edge of its byte. */
  get clocking(): boolean {
    const { phase, start } = this.state;
    const inBurst = phase === 'shifting' || phase === 'ending';
    return this.isMaster && inBurst && this.channel.transmitClock.count < start + BURST_PULSES - 1;
  }

  private get isMaster(): boolean {
    return this.channel.internalClock;
  }

  /** Whether only a read of its registers can tell how far a master's bursts have come. */
  private get isUnseen(): boolean {
    const { channel, state } = this;
    const { control, held } = channel.state;
    const clock = channel.clockLine.signal;
    const data = channel.transmitLine.signal;
    const sends = state.transmitArmed || state.outgoing !== NONE;
    const mayOverrun = held !== NONE || (state.receiving && channel.receiveBuffer.full);
    if (control & Control.PRIORITY || mayOverrun || channel.option(ClockedOption.TIMER_SYNC)) return false;
    if (sends && (!data.routed || channel.dataListeners.size > 0 || this.input.devices.size === 0))
      return false;
    return clock.routed && !clock.watched && !data.watched && this.input.staysQuiet;
  }

  private get armed(): boolean {
    return this.state.transmitArmed || this.state.receiveArmed;
  }

  private get idleClock(): boolean {
    const { channel } = this;
    return channel.option(ClockedOption.INVERTED_CLOCK) === channel.option(ClockedOption.OTHER_IDLE);
  }

  connect(): void {
    const { channel, isMaster } = this;
    const { hostDrivesClock } = this.state;
    const source = isMaster ? channel.timer : hostDrivesClock ? this.hostSource : this.pinEdges;
    channel.transmitClock.select(source);
    channel.receiveClock.select(source);
    this.matchClock.select(this.matchSources[Number(channel.option(ClockedOption.TIMER_B2))]);
    this.matchClock.retime();
    const pin = isMaster && !channel.config.takesClockPin ? null : channel.context.pins[channel.config.clock];
    this.clockLink.connect(pin, isMaster || hostDrivesClock ? channel.clockLine.signal : null);
    this.input.connect();
  }

  settingsChanged(): void {
    const { channel, state } = this;
    if (state.phase === 'idle' || state.phase === 'waiting') channel.clockLine.hold(this.idleClock);
    // The boot loader is always ready for the next byte.
    if (channel.state.boot !== null) state.receiveArmed = true;
  }

  stop(): void {
    this.state = { ...AT_REST };
    this.input.stop();
    this.step.cancel();
    this.match.cancel();
  }

  disconnect(): void {
    this.clockLink.connect(null);
    this.input.disconnect();
  }

  command(bits: number): void {
    if (bits & Control.START_TRANSMIT) this.state.transmitArmed = true;
    if (bits & Control.START_RECEIVE) this.state.receiveArmed = true;
    if (!this.isMaster) return this.offerInput();
    this.startAsMaster();
    if (this.isUnseen) this.channel.context.scheduler.quietAlarm = this.step;
  }

  /** Bits 1 and 0 of SxER. The buffers keep what they hold. */
  terminate(bits: number): void {
    const { channel, state } = this;
    if (bits & ClockedOption.STOP_TRANSMIT) {
      state.outgoing = NONE;
      state.transmitArmed = false;
      channel.transmitLine.hold(channel.transmitLine.level);
    }
    if (bits & ClockedOption.STOP_RECEIVE) state.receiving = state.receiveArmed = false;
    if (state.outgoing !== NONE || state.receiving || this.armed) return;
    this.step.cancel();
    this.match.cancel();
    state.phase = 'idle';
    channel.clockLine.hold(this.idleClock);
    channel.hostLine.hold(true);
  }

  transmit(word: number): void {
    if (word & ADDRESS) this.command(Control.START_TRANSMIT);
  }

  offerInput(): void {
    const { channel, state } = this;
    while (!this.isMaster && state.phase === 'idle') {
      const hosted = channel.input.size > 0;
      if (hosted !== state.hostDrivesClock) {
        state.hostDrivesClock = hosted;
        this.connect();
      }
      if (!hosted || !this.readyForHost) return;
      state.phase = 'waiting';
      if (channel.fast) this.runAtOnce();
      else this.step.after(HOST_LEAD);
      if (this.state !== state) return;
    }
  }

  private get readyForHost(): boolean {
    const { channel } = this;
    const hasRoom = channel.state.held === NONE || !this.state.receiveArmed;
    return (this.armed && hasRoom) || (channel.input.peek() & MAY_OVERRUN) !== 0;
  }

  private startAsMaster(): void {
    const { channel, state } = this;
    if (state.phase !== 'idle' || !this.armed) return;
    state.phase = 'waiting';
    if (channel.fast) return this.runAtOnce();
    channel.explainStoppedClock();
    if (channel.option(ClockedOption.TIMER_SYNC)) return this.match.after(1);
    // A master pauses for whole clocks, so each burst keeps the phase of the one before.
    const { count } = channel.transmitClock;
    this.step.at(count + (state.start > 0 && ((count - state.start) & 1) === 0 ? 2 : 1));
  }

  private runAtOnce(): void {
    const { state } = this;
    while (this.state === state && state.phase !== 'idle') {
      this.step.cancel();
      this.advance();
    }
  }

  private onClockEdge(level: boolean): void {
    const { channel } = this;
    this.pinEdges.state.count++;
    const shifts = level === channel.option(ClockedOption.INVERTED_CLOCK);
    if (shifts && this.state.phase === 'idle' && this.armed) this.beginBurst();
    channel.transmitClock.ringDue();
  }

  private advance(): void {
    const { phase } = this.state;
    if (phase === 'waiting') this.beginBurst();
    else if (phase === 'shifting') this.takeLastSample();
    else this.endBurst();
  }

  private beginBurst(): void {
    const { channel, state, isMaster } = this;
    const { transmitLine } = channel;
    const start = (state.start = channel.transmitClock.count);
    const ownsClock = isMaster || state.hostDrivesClock;
    state.outgoing = state.transmitArmed ? channel.transmitBuffer.shift() & 0xff : NONE;
    state.receiving = state.receiveArmed;
    state.transmitArmed = state.receiveArmed = false;
    state.phase = state.receiving || !ownsClock ? 'shifting' : 'ending';
    this.step.at(start + BURST_PULSES - (state.phase === 'shifting' ? 1 : 0));
    this.input.begin(
      start,
      state.outgoing,
      isMaster ? state.receiving && channel.receiverOn : state.hostDrivesClock,
    );
    if (state.receiving) channel.beginReceiving();
    if (state.outgoing !== NONE) channel.requestTransmitInterrupt();
    if (channel.fast && ownsClock) return;
    if (ownsClock) {
      const pattern = channel.option(ClockedOption.INVERTED_CLOCK) ? ~CLOCK_PATTERN : CLOCK_PATTERN;
      channel.clockLine.send(start, pattern, BURST_PULSES, 1, this.idleClock);
    }
    if (state.outgoing !== NONE) transmitLine.send(start, state.outgoing, 8, 2, state.outgoing > 0x7f);
  }

  private takeLastSample(): void {
    const { channel, state } = this;
    if (state.receiving) {
      const byte = this.input.byteAt(state.start + BURST_PULSES - 1);
      const drained = this.input.finish();
      state.receiving = false;
      state.receiveArmed ||= channel.state.boot !== null;
      channel.receive(byte);
      if (drained) channel.announceDrain();
      // The last byte of a boot stops this mode.
      if (this.state !== state) return;
    }
    state.phase = 'ending';
    // An external clock has no edge to mark the end of its last half period.
    if (this.isMaster || state.hostDrivesClock) this.step.at(state.start + BURST_PULSES);
    else this.endBurst();
  }

  private endBurst(): void {
    const { channel, state, isMaster } = this;
    const sent = state.outgoing;
    const drained = this.input.finish();
    state.outgoing = NONE;
    state.phase = 'idle';
    if (!isMaster) {
      // The next burst may count another clock's pulses.
      channel.transmitLine.hold(channel.transmitLine.state.rest);
      channel.clockLine.hold(this.idleClock);
      channel.hostLine.hold(true);
    }
    if (sent !== NONE && !state.transmitArmed) channel.requestTransmitInterrupt();
    if (isMaster && this.armed && !channel.option(ClockedOption.TIMER_SYNC)) this.beginBurst();
    else if (isMaster) this.startAsMaster();
    else if (!channel.fast) this.offerInput();
    if (sent !== NONE) channel.emit(sent);
    if (drained) channel.announceDrain();
  }
}
