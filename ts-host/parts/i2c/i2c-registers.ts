import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import type { ResetCause } from '../../chip/unit';
import { bytes, bytesOf, partName } from '../fields';
import { choice, flag, hexInteger, integer, optional, type ValuesOf } from '../../common/fields';
import { list, record } from '../../common/nested-fields';
import { type Control, control, type Part, partType, type Socket } from '../part';
import { ByteMemory, contentsOf, requireRoom, type WrittenRows } from './byte-memory';
import { busAddress, busName, type I2cBus, type I2cTarget, onBus } from './i2c-bus';

const REGISTER = record('A register.', {
  name: optional(partName('Makes it a control and a reading.')),
  at: hexInteger('Its number.', 0xffff),
  bytes: optional(choice('2 makes it this register and the next, high byte first.', [1, 2]), 1),
  value: optional(hexInteger('What it holds at first.', 0xffff)),
  readOnly: optional(flag("Whether firmware's writes are ignored."), false),
});
type Register = ReturnType<typeof REGISTER.check>;

const OPTIONS = {
  bus: busName,
  address: busAddress,
  size: optional(
    integer("How many registers it has. Above 256, a register's number is two bytes.", 1, 0x10000),
    256,
  ),
  contents: optional(bytes('Its first registers. The rest are 0.'), ''),
  registers: optional(list('Those that have a name or a value, or are read only.', REGISTER, 0, 256), []),
  battery: optional(flag('Whether what firmware wrote outlasts a power cut, as in a clock chip.'), false),
};
type Options = ValuesOf<typeof OPTIONS>;

const largest = ({ bytes }: Register): number => 2 ** (8 * bytes) - 1;
const split = ({ bytes }: Register, value: number): number[] => [value >> 8, value & 0xff].slice(-bytes);

function initialBytes({ size, contents, registers }: Options): Uint8Array {
  const initial = new Uint8Array(size);
  const names = ['contents'];
  initial.set(requireRoom(contents, size));
  for (const register of registers) {
    const { name, at, bytes, value } = register;
    if (at + bytes > size) throw new InputError(`register ${hex(at)} is beyond its ${size} registers`);
    if (name !== undefined && names.includes(name)) throw new InputError(`the name ${name} is taken`);
    if (name !== undefined) names.push(name);
    if (value === undefined) continue;
    if (value > largest(register)) throw new InputError(`${hex(value)} does not fit register ${hex(at)}`);
    initial.set(split(register, value), at);
  }
  return initial;
}

/** A write starts with a register's number. Each byte after that, written or read, moves on to the next. */
class RegisterDevice implements Part, I2cTarget {
  readonly controls: Record<string, Control>;
  readonly readings: Record<string, () => number | Uint8Array> = { contents: () => this.memory.bytes };
  readonly freeForm = ['rows', 'given'];

  private transfer = { pointer: 0, incoming: 0, numberBytesDue: 0 };
  private readonly memory: ByteMemory;
  /** Without the firmware's writes: what a sensor measures outlasts a power cut. */
  private readonly given: ByteMemory;
  private readonly hasBattery: boolean;
  private readonly readOnly = new Set<number>();

  constructor(socket: Socket, options: Options) {
    this.memory = new ByteMemory(options.size, 0, initialBytes(options));
    this.given = new ByteMemory(options.size, 0, initialBytes(options));
    this.hasBattery = options.battery;
    this.controls = { contents: control(contentsOf(options.size), (hex) => this.give(0, bytesOf(hex))) };
    for (const register of options.registers) this.describe(register);
    (socket.part(options.bus) as I2cBus).fit([options.address], this);
  }

  get state(): { transfer: RegisterDevice['transfer']; rows: WrittenRows; given: WrittenRows } {
    return { transfer: this.transfer, rows: this.memory.rows, given: this.given.rows };
  }

  set state({ transfer, rows, given }) {
    this.given.rows = given;
    this.transfer = transfer;
    this.memory.rows = rows;
  }

  reset(cause: ResetCause): void {
    if (cause !== 'power') return;
    this.transfer = { pointer: 0, incoming: 0, numberBytesDue: 0 };
    if (!this.hasBattery) this.memory.rows = structuredClone(this.given.rows);
  }

  start(): boolean {
    this.transfer.incoming = 0;
    this.transfer.numberBytesDue = this.memory.size > 256 ? 2 : 1;
    return true;
  }

  write(byte: number): boolean {
    const { transfer, memory } = this;
    if (transfer.numberBytesDue > 0) {
      transfer.incoming = (transfer.incoming << 8) | byte;
      if (--transfer.numberBytesDue === 0) transfer.pointer = transfer.incoming % memory.size;
    } else {
      const at = this.advance();
      if (!this.readOnly.has(at)) memory.write(at, byte);
    }
    return true;
  }

  read(): number {
    return this.memory.read(this.advance());
  }

  end(): void {}

  private give(at: number, bytes: readonly number[]): void {
    for (const memory of [this.memory, this.given])
      bytes.forEach((byte, index) => memory.write(at + index, byte));
  }

  private advance(): number {
    const { pointer } = this.transfer;
    this.transfer.pointer = (pointer + 1) % this.memory.size;
    return pointer;
  }

  private describe(register: Register): void {
    const { memory } = this;
    const { name, at, bytes, readOnly } = register;
    const places = [at, at + 1].slice(0, bytes);
    if (readOnly) for (const place of places) this.readOnly.add(place);
    if (name === undefined) return;
    this.readings[name] = () => places.reduce((value, place) => (value << 8) | memory.read(place), 0);
    this.controls[name] = control(integer(`Register ${hex(at)}.`, 0, largest(register)), (value) =>
      this.give(at, split(register, value)),
    );
  }
}

export const I2C_REGISTERS = partType({
  type: 'i2c-registers',
  description: 'An I²C device of plain registers, which can stand in for most sensors and drivers.',
  options: OPTIONS,
  wiring(options) {
    initialBytes(options);
    return onBus(options.bus, [options.address]);
  },
  create: (options, socket) => new RegisterDevice(socket, options),
});
