import { takeInput } from '../chip/outside';
import { type Machine, systemOf } from './machine';
import type { SerialLetter, SerialPort } from '../chip/peripherals/serial';

/** How long, in emulated seconds, bytes wait for a port that is not ready for them. */
const PATIENCE = 1;
/** No flasher's reset pulse is this many seconds long. */
const LONG_RESET = 2;
/** A receiver that samples in the middle of ten bits bears about this much. */
const RATE_TOLERANCE = 0.04;
/** What a port that nobody reads may hold before more is lost. */
const MAX_UNREAD = 64 * 1024;

/**
 * A serial cable to a program that lives in wall time. What the program does reaches the board in order, each
 * step once the bytes before it have arrived, so a busy host changes no outcome. Port A's is the programming
 * cable: DTR pulls /RESET low, and DSR shows STATUS.
 */
export class Cable {
  /** Called when there is new work for `advance`. */
  onWork = (): void => {};

  private readonly port: SerialPort;
  private readonly steps: (Uint8Array | (() => void))[] = [];
  /** Null while the host's rate is unknown. */
  private hostRate: number | null = null;
  private dtr = false;
  private dtrChangedAt = 0;
  private unread = 0;
  private progressAt = 0;
  private disagreedSince: number | null = null;
  private readonly explained = new Set<string>();

  constructor(
    private readonly machine: Machine,
    private readonly letter: SerialLetter,
    private readonly tell: (message: string) => void,
  ) {
    this.port = machine.serial[letter];
    this.port.onDrain(() => this.onWork());
  }

  /** The host's rate if it has set one, and otherwise the port's. */
  get baudRate(): number {
    return this.hostRate ?? Math.round(this.port.baudRate);
  }

  get dataTerminalReady(): boolean {
    return this.dtr;
  }

  get dataSetReady(): boolean {
    return this.letter !== 'A' || !this.machine.pins.STATUS.level;
  }

  /** Queues bytes for the port, or something to do once all that came before is done. */
  enqueue(step: Uint8Array | (() => void)): void {
    this.steps.push(step);
    this.onWork();
  }

  setBaudRate(rate: number | null): void {
    this.hostRate = rate;
    this.disagreedSince = null;
  }

  setDataTerminalReady(asserted: boolean): void {
    this.dtr = asserted;
    this.dtrChangedAt = this.machine.seconds;
    this.disagreedSince = null;
    if (this.letter !== 'A') return;
    this.machine.holdReset(asserted);
    const system = systemOf(this.machine);
    if (asserted) takeInput(system, () => system.serial.bootInput.discardQueued());
  }

  /** Call between runs. Returns whether the cable is waiting for the board, which should then hurry. */
  advance(): boolean {
    if (this.dtr && this.letter === 'A' && this.machine.seconds - this.dtrChangedAt > LONG_RESET)
      this.explain('held', 'is idle: DTR is asserted, which holds the board in reset');
    while (!this.isDelivering()) {
      const step = this.steps.at(0);
      if (step === undefined) return false;
      if (typeof step === 'function') step();
      else if (!this.offer(step)) break;
      this.steps.shift();
    }
    return true;
  }

  private isDelivering(): boolean {
    const { queuedBytes } = this.port;
    const now = this.machine.seconds;
    if (queuedBytes < this.unread || this.unread === 0) this.progressAt = now;
    this.unread = queuedBytes;
    return queuedBytes > 0 && now - this.progressAt < PATIENCE;
  }

  /** False if the bytes must wait: the firmware may be about to change its rate. */
  private offer(bytes: Uint8Array): boolean {
    const { machine, port, hostRate } = this;
    const { coldBoot, config } = systemOf(machine);
    if (coldBoot.state.resetHeld)
      return this.lose('reset', 'DTR is asserted, which holds the board in reset');
    const agree = !hostRate || config.fastSerial || Math.abs(port.baudRate / hostRate - 1) <= RATE_TOLERANCE;
    if (!agree) {
      this.disagreedSince ??= machine.seconds;
      if (machine.seconds - this.disagreedSince < PATIENCE) return false;
      const portRate = port.baudRate > 0 ? `is at ${Math.round(port.baudRate)}` : 'is not set up';
      return this.lose('rate', `it was sent at ${hostRate} baud, and the port ${portRate}`);
    }
    this.disagreedSince = null;
    if (port.queuedBytes > MAX_UNREAD) return this.lose('unread', 'the firmware does not read it');
    port.write(bytes);
    return true;
  }

  private lose(kind: string, why: string): true {
    this.explain(kind, `lost input: ${why}`);
    return true;
  }

  private explain(kind: string, what: string): void {
    if (!this.explained.has(kind)) this.tell(`serial port ${this.letter} ${what}`);
    this.explained.add(kind);
  }
}
