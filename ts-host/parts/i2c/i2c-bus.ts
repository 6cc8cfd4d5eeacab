import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import type { ResetCause } from '../../chip/unit';
import { hexInteger, optional } from '../../common/fields';
import { line, partName } from '../fields';
import { type Input, type Output, type Part, partType, type Socket, type Wiring } from '../part';

/** A device on the bus, byte by byte. `start` and `write` return whether it acknowledges. */
export interface I2cTarget {
  start(address: number, reading: boolean): boolean;
  write(byte: number): boolean;
  read(): number;
  /** The transfer has ended: with a stop, or else with another start. */
  end(stopped: boolean): void;
}

const NOBODY = -1;
const ACKNOWLEDGE_CLOCK = 9;

const AT_REST = {
  phase: 'idle' as 'idle' | 'address' | 'write' | 'read',
  /** The device that has acknowledged. */
  address: NOBODY,
  /** Rising edges of SCL in this byte. */
  clocks: 0,
  /** What SDA held at those edges. */
  heard: 0,
  sending: 0xff,
  pullsLow: false,
};

/** Two open-drain lines, of which the chip is the master. It turns their edges into bytes for the devices. */
export class I2cBus implements Part {
  state = { ...AT_REST };
  private readonly parts = new Map<number, I2cTarget>();
  private readonly users = new Map<number, I2cTarget>();
  private readonly sda: Input;
  private readonly pull: Output;

  constructor(socket: Socket, scl: string, sda: string) {
    // The bus's own resistors, which outweigh a pull-down of the board.
    for (const each of [scl, sda]) socket.output(each, { weak: true }).drive(true);
    const clock = socket.input(
      scl,
      (high) => this.state.phase !== 'idle' && (high ? this.sample() : this.shift()),
    );
    this.sda = socket.input(sda, (high) => clock.level && this.frame(high));
    this.pull = socket.output(sda);
  }

  fit(addresses: readonly number[], target: I2cTarget): void {
    for (const address of addresses) this.parts.set(address, target);
  }

  /** A user's device takes the place of a part. Returns the function that takes it off. */
  attach(address: number, target: I2cTarget): () => void {
    if (this.users.has(address)) throw new InputError(`I²C address ${hex(address)} already has a device`);
    this.users.set(address, target);
    return () => void (this.users.get(address) === target && this.users.delete(address));
  }

  /** A device knows nothing of the chip's reset, and may be left holding SDA low. */
  reset(cause: ResetCause): void {
    if (cause === 'power') this.state = { ...AT_REST };
    this.restored();
  }

  restored(): void {
    this.pull.drive(this.state.pullsLow ? false : null);
  }

  private targetAt(address: number): I2cTarget | undefined {
    return this.users.get(address) ?? this.parts.get(address);
  }

  /** SDA has changed while SCL is high: a stop if it rose, and a start if it fell. */
  private frame(stop: boolean): void {
    const target = this.targetAt(this.state.address);
    this.state = { ...AT_REST, phase: stop ? 'idle' : 'address' };
    target?.end(stop);
  }

  private sample(): void {
    this.state.heard = ((this.state.heard << 1) | Number(this.sda.level)) & 0xff;
    this.state.clocks++;
  }

  /** SCL has fallen, which is when a device may change SDA. */
  private shift(): void {
    const { state } = this;
    if (state.clocks === ACKNOWLEDGE_CLOCK) this.beginByte();
    if (state.clocks === 8) state.pullsLow = this.acknowledges();
    else state.pullsLow = state.phase === 'read' && ((state.sending << state.clocks) & 0x80) === 0;
    this.restored();
  }

  private acknowledges(): boolean {
    const { state } = this;
    if (state.phase === 'read') return false;
    if (state.phase === 'write') return this.targetAt(state.address)?.write(state.heard) ?? false;
    const address = state.heard >> 1;
    if (this.targetAt(address)?.start(address, (state.heard & 1) === 1)) state.address = address;
    return state.address !== NOBODY;
  }

  private beginByte(): void {
    const { state } = this;
    const acknowledged = (state.heard & 1) === 0;
    state.clocks = 0;
    if (!acknowledged || state.address === NOBODY) state.phase = 'idle';
    else if (state.phase === 'address') state.phase = state.heard & 2 ? 'read' : 'write';
    if (state.phase === 'read') state.sending = this.targetAt(state.address)?.read() ?? 0xff;
  }
}

export const I2C_BUS = partType({
  type: 'i2c-bus',
  description: "An I²C bus that firmware drives bit by bit. The default pins are those of Digi's library.",
  options: { scl: optional(line('The clock.'), 'PD6'), sda: optional(line('The data.'), 'PD7') },
  wiring: ({ scl, sda }) => ({ shares: [scl, sda] }),
  create: ({ scl, sda }, socket) => new I2cBus(socket, scl, sda),
});

export const busName = partName('The i2c-bus that it is on.');
export const busAddress = hexInteger(
  'Its address of seven bits: half of the byte that starts a write.',
  0x7f,
);

export const onBus = (bus: string, addresses: readonly number[]): Wiring => ({
  i2c: { bus, addresses },
});
