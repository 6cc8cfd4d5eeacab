import type { TimerPulses } from '../../pulses';
import type { ChipContext, Unit } from '../../unit';
import type { BootMode } from './channel';
import { ClockedMode } from './clocked-mode';
import { SERIAL_CONFIGS, type SerialLetter } from './config';
import type { DeviceBus } from './device-bus';
import { Port } from './port';
import { type PortState, SerialUnit } from './serial-unit';
import type { SerialPorts } from './types';

export { SERIAL_LETTERS, type SerialLetter } from './config';
export type * from './types';

/** Port A's receiver, for the cold-boot loader. */
export interface BootInput {
  /** Sets who gets the bytes, in place of the receive buffer. It may write registers, and call `select`. */
  onByte(take: (byte: number) => void): void;
  /**
   * Takes PC7 at 2,400 baud from the 32 kHz clock, or clocked by PB1, whatever port A's registers say.
   * Null, or a reset, gives the port back. A snapshot keeps the choice.
   */
  select(mode: BootMode | null): void;
  /** Forgets the host's bytes that have not arrived. Call it just after a reset, when none is under way. */
  discardQueued(): void;
}

export interface SerialSystem {
  readonly ports: SerialPorts;
  readonly deviceBuses: Readonly<Record<'A' | 'B' | 'C' | 'D', DeviceBus>>;
  readonly bootInput: BootInput;
  readonly uses: Readonly<Record<SerialLetter, Pick<SerialUnit, 'awaitsInput' | 'channel'>>>;
  /** Whether no transmitter has anything left that will still come out. */
  drained(): boolean;
  /** Whether the port is a clocked master that has not reached the last edge of a byte. */
  isClocking(letter: SerialLetter): boolean;
}

/** The six ports are restored as one, since each may be wired to another. */
class SerialGroup implements Unit {
  constructor(private readonly units: readonly SerialUnit[]) {}

  get state(): Record<string, PortState> {
    return Object.fromEntries(this.units.map((unit) => [unit.channel.config.letter, unit.save()]));
  }

  set state(states: Record<string, PortState>) {
    for (const unit of this.units) unit.channel.restoring = true;
    for (const unit of this.units) unit.load(states[unit.channel.config.letter]);
  }

  reset(): void {
    for (const unit of this.units) unit.reset();
  }

  restored(): void {
    for (const unit of this.units) unit.reconnect();
    for (const unit of this.units) unit.channel.restoring = false;
  }
}

export function createSerialPorts(context: ChipContext, timerPulses: TimerPulses): SerialSystem {
  const units = SERIAL_CONFIGS.map((config) => new SerialUnit(context, config, timerPulses));
  context.add('serial', new SerialGroup(units));
  const entries = units.map((unit) => [unit.channel.config.letter, new Port(unit)]);
  const buses = units.flatMap(({ channel, synchronous }) =>
    synchronous instanceof ClockedMode ? [[channel.config.letter, synchronous.input.devices]] : [],
  );
  const [portA] = units;
  return {
    ports: Object.freeze(Object.fromEntries(entries) as Record<SerialLetter, Port>),
    deviceBuses: Object.fromEntries(buses) as SerialSystem['deviceBuses'],
    uses: Object.fromEntries(units.map((unit) => [unit.channel.config.letter, unit])) as Record<
      SerialLetter,
      SerialUnit
    >,
    bootInput: {
      onByte: (take) => (portA.channel.onBootByte = take),
      select: (mode) => portA.selectBoot(mode),
      discardQueued: () => portA.channel.input.drop(portA.channel.input.size),
    },
    drained: () => !units.some((unit) => unit.mode.sending),
    isClocking: (letter) =>
      units.some(
        ({ channel, mode }) =>
          channel.config.letter === letter && mode instanceof ClockedMode && mode.clocking,
      ),
  };
}
