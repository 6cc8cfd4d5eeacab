import type { InterruptLine } from '../../interrupts';
import type { Listeners } from '../../listeners';
import { OutsideListeners } from '../../outside';
import type { ChipPin } from '../../pin';
import type { TimerPulses } from '../../pulses';
import type { ChipContext } from '../../unit';
import { BaudClock, TimerSource } from './baud-clock';
import { Fifo, InputQueue, NONE } from './buffers';
import type { SerialConfig } from './config';
import { LineDriver } from './line-driver';
import { PinLink } from './pin-link';
import { Control, Status } from './registers';

export type BootMode = 'async' | 'clocked';

const HDLC_PORT_DEPTH = 4;

const AT_REST = {
  /** SxCR without its command bits. */
  control: 0,
  extended: 0,
  boot: null as BootMode | null,
  /** Whether the firmware has touched the port since reset. The host holds its input back until then. */
  attended: false,
  transmitRequest: false,
  /** A word that waits in the receive shift register for room in the buffer. */
  held: NONE,
  overrun: false,
};

/** What the modes of one port share: settings, buffers, the interrupt, clocks, lines and the host's end. */
export class Channel {
  state = { ...AT_REST };

  readonly fast: boolean;
  readonly transmitBuffer: Fifo;
  readonly receiveBuffer: Fifo;
  readonly input = new InputQueue();
  readonly frameInput = new InputQueue();
  readonly timer: TimerSource;
  readonly transmitClock: BaudClock;
  readonly receiveClock: BaudClock;
  readonly clockLine: LineDriver;
  readonly transmitLine: LineDriver;
  /** What the host puts on the receive pin. */
  readonly hostLine: LineDriver;
  readonly dataListeners: Listeners<Uint8Array>;
  /** Hear only what is sent in async mode, so they do not slow a clocked port down. */
  readonly asyncListeners: Listeners<number>;
  readonly drainListeners: Listeners<void>;
  /** While a snapshot is being restored, pins change level with no edge having happened. */
  restoring = false;
  onBootByte: (byte: number) => void = () => {};
  private readonly interrupt: InterruptLine;
  /** The usual one, and the alternate. */
  private readonly receivePins: readonly ChipPin[];

  constructor(
    readonly context: ChipContext,
    readonly config: SerialConfig,
    readonly timerPulses: TimerPulses,
  ) {
    const { scheduler, services } = context;
    const depth = config.hdlc ? HDLC_PORT_DEPTH : 1;
    this.fast = context.options.fastSerial;
    this.transmitBuffer = new Fifo(depth);
    this.receiveBuffer = new Fifo(depth);
    this.timer = new TimerSource(scheduler, timerPulses[config.timer]);
    this.transmitClock = new BaudClock(scheduler, this.timer);
    this.receiveClock = new BaudClock(scheduler, this.timer);
    // The clock's alarm is made first, so that its edge precedes a data edge of the same tick.
    this.clockLine = new LineDriver(this.transmitClock);
    this.transmitLine = new LineDriver(this.transmitClock);
    this.hostLine = new LineDriver(this.receiveClock);
    this.dataListeners = new OutsideListeners(services);
    this.asyncListeners = new OutsideListeners(services);
    this.drainListeners = new OutsideListeners(services);
    this.interrupt = context.interrupts.line(`serial${config.letter}`);
    this.receivePins = [config.rx, config.alternateRx ?? config.rx].map((name) => context.pins[name]);
    for (const pin of config.tx) context.pins[pin].alternate = this.transmitLine.signal;
    if (!config.takesClockPin) context.pins[config.clock].alternate = this.clockLine.signal;
  }

  get queuedBytes(): number {
    return this.input.size + this.frameInput.size;
  }

  get receiverOn(): boolean {
    return this.state.boot !== null || (this.state.control & Control.RECEIVER_OFF) === 0;
  }

  get wantsInput(): boolean {
    return (this.state.attended || this.state.boot !== null) && this.receiverOn;
  }

  get receivePin(): ChipPin | null {
    const alternate = this.state.boot === null && this.state.control & Control.ALTERNATE_INPUT;
    return this.receiverOn ? this.receivePins[alternate ? 1 : 0] : null;
  }

  get internalClock(): boolean {
    return this.state.boot === null && (this.state.control & Control.INTERNAL_CLOCK) !== 0;
  }

  /** SxSR, but for what the mode adds. */
  get status(): number {
    const { receiveBuffer } = this;
    return (
      (receiveBuffer.size > 0 ? Status.RECEIVE_READY | (receiveBuffer.first >> 8) : 0) |
      (this.state.overrun ? Status.OVERRUN : 0) |
      (this.transmitBuffer.size > 0 ? Status.TRANSMIT_FULL : 0)
    );
  }

  /** The boot loader overrides SxER. */
  option(mask: number): boolean {
    return this.state.boot === null && (this.state.extended & mask) !== 0;
  }

  link(onEdge: (level: boolean) => void): PinLink {
    return new PinLink((level) => {
      if (!this.restoring) onEdge(level);
    });
  }

  alarmName(purpose: string): string {
    return `serial${this.config.letter}.${purpose}`;
  }

  reset(): void {
    this.state = { ...AT_REST };
    this.transmitBuffer.clear();
    this.receiveBuffer.clear();
  }

  setControl(control: number): void {
    this.state.control = control;
    this.interrupt.setPriority(control & Control.PRIORITY);
  }

  /** A transmit event is latched only while the port's interrupt is on. */
  requestTransmitInterrupt(): void {
    if ((this.state.control & Control.PRIORITY) === 0) return;
    this.state.transmitRequest = true;
    this.interrupt.request(true);
  }

  clearTransmitInterrupt(): void {
    this.state.transmitRequest = false;
    this.interrupt.request(this.receiveBuffer.size > 0);
  }

  load(word: number): void {
    if (this.transmitBuffer.full) {
      this.notice(
        'overwritten',
        'lost a byte: the firmware wrote another while the transmit buffer was full',
      );
    }
    this.transmitBuffer.push(word);
    this.clearTransmitInterrupt();
  }

  /** A byte has left the shift register. Listeners may call back into the port, so this comes last. */
  emit(byte: number, isAsync = false): void {
    if (!this.fast && !this.transmitLine.signal.routed) {
      const choices = this.config.tx.map((pin) => `bit ${pin[2]} of ${pin.slice(0, 2)}FR`).join(' or ');
      this.notice('tx-pin', `sent a byte, but its TX pin is not enabled: set ${choices}`);
      return;
    }
    if (isAsync) this.asyncListeners.emit(byte);
    if (this.dataListeners.size === 0) return;
    const bytes = new Uint8Array(1);
    bytes[0] = byte;
    this.dataListeners.emit(bytes);
  }

  /** For a mode that has been given something to send on the timer's clock. */
  explainStoppedClock(): void {
    if (this.fast || this.timer.isRunning) return;
    const { timer } = this.config;
    this.notice(
      'clock',
      `has a byte to send, but its baud clock, Timer ${timer}, is stopped: set bit 0 of TACSR`,
    );
  }

  /** A new character enters the shift register, over any that waits there. */
  beginReceiving(): void {
    if (this.state.held === NONE) return;
    this.state.held = NONE;
    this.overrun();
  }

  receive(word: number): void {
    if (this.state.boot !== null) return this.onBootByte(word & 0xff);
    if (this.receiveBuffer.full) this.state.held = word;
    else this.receiveBuffer.push(word);
    this.interrupt.request(true);
  }

  /** HDLC's shift register never rests, so it cannot hold a word back. */
  receiveAtOnce(word: number): void {
    if (this.receiveBuffer.full) this.overrun();
    this.receiveBuffer.push(word);
    this.interrupt.request(true);
  }

  takeReceived(): number {
    const { state, receiveBuffer } = this;
    const byte = receiveBuffer.shift() & 0xff;
    if (state.held !== NONE) receiveBuffer.push(state.held);
    state.held = NONE;
    state.overrun = false;
    this.interrupt.request(state.transmitRequest || receiveBuffer.size > 0);
    return byte;
  }

  /** Call last, after some of the host's input has been dropped from its queue. */
  announceDrain(): void {
    if (this.queuedBytes === 0) this.drainListeners.emit();
  }

  notice(kind: string, what: string): void {
    const { letter } = this.config;
    this.context.services.notice(`serial-${letter}-${kind}`, `Serial port ${letter} ${what}.`);
  }

  private overrun(): void {
    this.state.overrun = true;
    // A port that is not in use hears whatever else its pin is used for.
    if (this.state.attended)
      this.notice('overrun', 'lost a byte: another arrived before the firmware had read it');
  }
}
