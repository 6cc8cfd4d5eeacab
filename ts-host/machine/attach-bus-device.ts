// A program's own I²C and SPI devices. Their answers are checked, and recorded for the debugger's replays.
import { refuse, requireFunction, requireInteger } from '../common/arguments';
import { InputError } from '../common/errors';
import { guarded } from '../chip/listeners';
import { askDevice, noteRewiring } from '../chip/outside';
import { I2C_BUS, type I2cBus } from '../parts/i2c/i2c-bus';
import { NO_ANSWER, type Part } from '../parts/part';
import { SPI_SLOT, type SpiSlot } from '../parts/spi/spi-slot';
import { type Machine, systemOf } from './machine';
import type { System } from './system';

export interface I2cDevice {
  /** Seven bits: half of the byte that starts a write. */
  readonly address: number;
  /** Firmware has sent the address. False refuses it, as a busy device does. */
  start?(reading: boolean): boolean | void;
  /** False leaves the byte unacknowledged. */
  write?(byte: number): boolean | void;
  /** Returns the next byte. Default 0xFF. */
  read?(): number;
  stop?(): void;
}

/** Bytes go highest bit first. With no byte to send, the device leaves its data line alone. */
export interface SpiDevice {
  /** The select has fallen. May return the first byte to send. */
  select?(): number | void;
  /** A byte has come. May return the one to send during the next. */
  receive(byte: number): number | void;
  deselect?(): void;
}

function findPart(system: System, name: string, type: string): Part {
  const candidates = system.parts.all.filter((part) => part.type === type);
  const found = candidates.find((part) => part.name === name);
  if (found) return found.part;
  const advice =
    candidates.length > 0
      ? `it has ${candidates.map((part) => part.name).join(', ')}`
      : 'add one to the parts of its description';
  throw new InputError(`The board has no ${type} named ${JSON.stringify(name)}; ${advice}`);
}

function requireMethods<Device>(device: Device, names: readonly (keyof Device & string)[]): void {
  if (typeof device !== 'object' || device === null) refuse('device', 'an object', device);
  for (const name of names) if (device[name] !== undefined) requireFunction(device[name], `device.${name}`);
}

/** A device that throws gives `fallback`, and the run stops with its error. */
function ask(system: System, fallback: number, call: () => number): number {
  return askDevice(system, () => guarded(system, call, fallback));
}

function tell(system: System, call: () => void): void {
  ask(system, 0, () => (call(), 0));
}

function notingRewiring(system: System, detach: () => void): () => void {
  noteRewiring(system);
  return () => {
    noteRewiring(system);
    detach();
  };
}

/** Puts a device on an `i2c-bus` of the board, in place of any part at its address. Returns the function that takes it off. */
export function attachI2c(machine: Machine, bus: string, device: I2cDevice): () => void {
  const system = systemOf(machine);
  const part = findPart(system, bus, I2C_BUS.type) as I2cBus;
  requireMethods(device, ['start', 'write', 'read', 'stop']);
  const accepts = (call: () => boolean | void): boolean =>
    ask(system, 0, () => Number(call() !== false)) === 1;
  const nextByte = (): number =>
    device.read ? requireInteger(device.read(), "The result of an I²C device's read", 0, 0xff) : 0xff;
  const detach = part.attach(requireInteger(device.address, 'device.address', 0, 0x7f), {
    start: (_, reading) => accepts(() => device.start?.(reading)),
    write: (byte) => accepts(() => device.write?.(byte)),
    read: () => ask(system, 0xff, nextByte),
    end: (stopped) => stopped && tell(system, () => device.stop?.()),
  });
  return notingRewiring(system, detach);
}

/** Puts a device in an `spi-slot` of the board. Returns the function that takes it off. */
export function attachSpi(machine: Machine, slot: string, device: SpiDevice): () => void {
  const system = systemOf(machine);
  const part = findPart(system, slot, SPI_SLOT.type) as SpiSlot;
  requireMethods(device, ['select', 'deselect']);
  requireFunction(device.receive, 'device.receive');
  const nextByte = (call: () => number | void): number =>
    ask(system, NO_ANSWER, () => {
      const byte = call();
      return byte === undefined ? NO_ANSWER : requireInteger(byte, "An SPI device's next byte", 0, 0xff);
    });
  const detach = part.attach({
    select: () => nextByte(() => device.select?.()),
    receive: (byte) => nextByte(() => device.receive(byte)),
    deselect: () => tell(system, () => device.deselect?.()),
  });
  return notingRewiring(system, detach);
}
