import type { Alarm } from '../../chip/scheduler';
import type { Unit } from '../../chip/unit';
import type { Input, Output, Socket } from '../part';
import type { EepromPins } from './rtl8019as';

export interface EepromLines {
  readonly eesk?: string;
  readonly eedi?: string;
  readonly eedo?: string;
}

/** The real rate is not known. Digi's driver follows half periods of 3.2 to 20 µs on a 22 MHz CPU. */
const HALF_PERIOD_SECONDS = 10e-6;
const HALF_PERIODS_BEFORE_FIRST = 3;
/** The configuration, the Ethernet ID and the product ID. */
const WORDS = 9;
/** A read is 1, 1, 0 and six address bits. Sixteen pulses for the answer follow. */
const READ = 0b110 << 6;
const COMMAND_PULSES = 9;
const WORD_PULSES = 25;
const EDGES = 2 * WORD_PULSES * WORDS;

const POWER_ON = {
  /** The pins are left alone until firmware has asked for them. */
  inUse: false,
  clock: false,
  data: false,
  /** How many edges of the load have passed. */
  edges: 0,
};

/** The RTL8019AS's side of a 93C46, which on Digi's modules the CPU plays. The answers are not kept. */
export class EepromPort implements Unit, EepromPins {
  state = structuredClone(POWER_ON);
  private readonly clock: Output | undefined;
  private readonly data: Output | undefined;
  private readonly reply: Input | undefined;
  private readonly nextEdge: Alarm;
  private readonly halfPeriod: number;

  constructor(socket: Socket, name: string, { eesk, eedi, eedo }: EepromLines) {
    const { scheduler } = socket.context;
    this.clock = eesk === undefined ? undefined : socket.output(eesk);
    this.data = eedi === undefined ? undefined : socket.output(eedi);
    this.reply = eedo === undefined ? undefined : socket.input(eedo);
    this.nextEdge = scheduler.alarm(name, scheduler.main, () => this.toggle());
    this.halfPeriod = Math.round(HALF_PERIOD_SECONDS * scheduler.main.hz);
    socket.context.add(name, this);
  }

  get loading(): boolean {
    return this.nextEdge.isSet;
  }

  get answer(): boolean {
    return this.reply?.level ?? false;
  }

  load(): void {
    this.nextEdge.after(HALF_PERIODS_BEFORE_FIRST * this.halfPeriod);
  }

  drive(clock: boolean, data: boolean): void {
    this.nextEdge.cancel();
    this.state = { inUse: true, clock, data, edges: 0 };
    this.restored();
  }

  release(): void {
    this.nextEdge.cancel();
    this.state = structuredClone(POWER_ON);
    this.restored();
  }

  /** The controller's own reset releases the pins. */
  reset(): void {}

  restored(): void {
    const { inUse, clock, data } = this.state;
    this.data?.drive(inUse ? data : null);
    this.clock?.drive(inUse ? clock : null);
  }

  /** DI changes only as SK rises, since the driver samples it after SK has fallen. */
  private toggle(): void {
    const { state } = this;
    const pulse = state.edges >> 1;
    const bitsLeft = COMMAND_PULSES - 1 - (pulse % WORD_PULSES);
    const command = READ | Math.floor(pulse / WORD_PULSES);
    state.clock = state.edges % 2 === 0;
    state.data = bitsLeft >= 0 && ((command >> bitsLeft) & 1) !== 0;
    if (++state.edges < EDGES) this.nextEdge.after(this.halfPeriod);
    this.restored();
  }
}
