// What the user names: a C expression, a CPU register, an I/O register or an address.
import type { RegisterKey } from '../../../chip/cpu/registers';
import type { AccessKind, Debugger, RegisterView, VariableView, Watchpoint } from '../debugger';
import { COMPARISONS, parseExpression, registerBytes, registerName, registerNamed } from '../expressions';
import { type Address, addressOf, farPhysical, offsetAddress } from '../symbols';
import { InputError } from '../../../common/errors';
import { hex } from '../../../common/hex';
import { setControl } from './parts';

export { registerName };

export interface Reading {
  readonly text: string;
  readonly number?: number | bigint;
  /** For an object or a pointer. */
  readonly variable?: VariableView;
  /** In bytes. */
  readonly size?: number;
  readonly ioRegister?: RegisterView;
}

const FROM_REGISTER = /^(\$(?:pc|sp|i[xy]|(?:hl|de|bc)'?))\s*(?:([-+])\s*(\d\w*))?$/i;
const COMPARISON = /^(.+?)\s*(==|!=|<=|>=|(?<!<)<(?!<)|(?<![->])>(?!>))\s*(.+)$/;

export const registerText = ({ machine }: Debugger, key: RegisterKey): string =>
  hex(machine.registers[key], 2 * registerBytes(key));

export function ioRegisterText({ read, written }: RegisterView): string {
  if (read === undefined) return `written ${hex(written ?? 0)}`;
  return written === undefined || written === read ? hex(read) : `${hex(read)}, written ${hex(written)}`;
}

/** The compiler reuses a variable's registers wherever it is dead, so the user is told of them. */
export const valueText = ({ text, registers }: VariableView): string =>
  registers ? `${text} <in ${registers.toReversed().join('').toUpperCase()}>` : text;

/** Reads and sets terms as one frame sees them. A variable hides a register of its name, but not `$name`. */
export class Terms {
  constructor(
    private readonly debug: Debugger,
    private readonly frame = 0,
  ) {}

  read(text: string): Reading {
    const { debug } = this;
    const ioRegister = this.isVariable(text) ? undefined : this.ioRegister(text);
    if (ioRegister)
      return { text: ioRegisterText(ioRegister), number: ioRegister.read ?? ioRegister.written, ioRegister };
    // Not every symbol's or file's name is a word of C.
    const isOddName = /[^\w$]/.test(text) && (text.includes(':') || debug.symbols.find(text));
    const address = FROM_REGISTER.exec(text)?.[2]
      ? this.address(text)
      : isOddName && debug.addressNamed(text, this.frame);
    if (address) return { text: debug.symbols.describe(address), number: address.logical };
    const { view, isObject, pointee } = debug.examine(text, this.frame);
    const variable = isObject || pointee ? view : undefined;
    return { text: valueText(view), number: view.number, variable, size: view.size };
  }

  number(text: string): number | bigint {
    const reading = this.read(text);
    if (reading.number === undefined) throw new InputError(`${text} is ${reading.text}, which is no number`);
    return reading.number;
  }

  integer(text: string, least: number, most: number): number {
    const value = Number(this.number(text));
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InputError(`Expected a whole number from ${least} to ${most}, not ${text}`);
  }

  holds(condition: string): boolean {
    return Number(this.number(condition)) !== 0;
  }

  /** A comparison with the values of its sides, such as `3 == 4`, or else the value. */
  explain(condition: string): string {
    const syntax = parseExpression(condition);
    const [, left, operator, right] = COMPARISON.exec(condition) ?? [];
    const isOuter = syntax.kind === 'binary' && syntax.operator === operator && operator in COMPARISONS;
    const valueOf = (text: string): string => {
      const { number, text: shown } = this.read(text);
      return String(number ?? shown);
    };
    try {
      if (isOuter) return `${valueOf(left)} ${operator} ${valueOf(right)}`;
    } catch (error) {
      // The operator that was found lies within parentheses.
      if (!(error instanceof InputError)) throw error;
    }
    return valueOf(condition);
  }

  /** A pointer stands for where it points, and any other variable for where it is. */
  address(text: string): Address {
    const [, register, sign = '+', offset = '0'] = FROM_REGISTER.exec(text) ?? [];
    if (register) {
      const base = addressOf(this.integer(register, 0, 0xffff), this.debug.machine.registers.xpc);
      return offsetAddress(base, this.integer(offset, 0, 0xffff) * (sign === '-' ? -1 : 1));
    }
    const named = this.debug.addressNamed(text, this.frame);
    if (named) return named;
    const { view, isObject, pointee } = this.debug.examine(text, this.frame);
    if (pointee) return pointee;
    if (!isObject) return addressOf(this.integer(text, 0, 0xffff), this.debug.machine.registers.xpc);
    if (!view.address) throw new InputError(`${text} is not in memory`);
    return view.address;
  }

  /** The bytes of a variable, or from an address. */
  extent(text: string): { address: Address; length?: number } {
    const variable = this.variable(text);
    return { address: this.address(variable ? `&(${text})` : text), length: variable?.size || undefined };
  }

  /** Also takes an I/O register's name, `ioi:ADDRESS` and `ioe:ADDRESS`. */
  watch(text: string, access: AccessKind, length?: number, condition?: string): Watchpoint {
    const { debug } = this;
    const options = { condition, frame: this.frame };
    const [, space, port] = /^(io[ie]):(.+)$/.exec(text) ?? [];
    if (space || (!this.isVariable(text) && this.ioRegister(text))) {
      if (length !== undefined) throw new InputError('A watchpoint on I/O takes no length');
      return debug.addIoWatchpoint(
        space ? this.integer(port, 0, 0xffff) : text,
        access,
        space === 'ioe',
        options,
      );
    }
    const isInRegister = FROM_REGISTER.test(text);
    return debug.addWatchpoint(isInRegister ? this.address(text) : text, access, length, options);
  }

  assign(target: string, value: string): void {
    const [, part, control] = /^([\w-]+)\.(\w+)$/.exec(target) ?? [];
    if (part && !this.isVariable(part) && Object.hasOwn(this.debug.machine.parts, part))
      return setControl(this, this.debug.machine, part, control, value);
    if (value.startsWith('"')) throw new InputError('Set a text one character at a time, or write its bytes');
    const variable = this.variable(target);
    const key = variable ? undefined : registerNamed(target);
    if (key) this.debug.machine.registers[key] = Number(this.number(value));
    else if (!variable) throw new InputError(`${target} is neither a variable in scope nor a CPU register`);
    else if (variable.address) this.write(variable.address, this.encode(variable, this.number(value)));
    else if (variable.registers)
      this.writeRegisters(variable.registers, this.encode(variable, this.number(value)));
    else throw new InputError(`${target} cannot be set: it is ${variable.text}, and not in memory`);
  }

  write(address: Address, bytes: Uint8Array | readonly number[]): void {
    const physical = farPhysical(address);
    this.debug.machine.memory.write(
      physical ?? address.logical,
      bytes,
      physical === undefined ? 'data' : 'physical',
    );
  }

  ioRegister(text: string): RegisterView | undefined {
    const registers = this.debug.peripherals().flatMap((unit) => unit.registers);
    return registers.find(({ name }) => name === text.toUpperCase());
  }

  /** Takes SDCC's names, among them `iyl` and `iyh`. */
  private writeRegisters(names: readonly string[], bytes: Uint8Array): void {
    const { registers } = this.debug.machine;
    bytes.forEach((byte, at) => {
      const [key, half] = [names[at].slice(0, 2) as RegisterKey, names[at][2]];
      if (half === 'h') registers[key] = (registers[key] & 0xff) | (byte << 8);
      else registers[key] = (registers[key] & 0xff00) | byte;
    });
  }

  private isVariable(name: string): boolean {
    const isNamed = (each: { name: string }): boolean => each.name === name;
    return this.debug.symbols.globals.some(isNamed) || this.debug.locals(this.frame).some(isNamed);
  }

  /** Undefined for an address, or any other value that is no object. */
  private variable(text: string): VariableView | undefined {
    if (this.debug.addressNamed(text, this.frame)) return undefined;
    const { view, isObject } = this.debug.examine(text, this.frame);
    return isObject ? view : undefined;
  }

  private encode(
    { name, type, size, number, bits, address }: VariableView,
    value: number | bigint,
  ): Uint8Array {
    if (number === undefined) throw new InputError(`${name} is a ${type}: set its parts one by one`);
    if (type === 'float') return new Uint8Array(Float32Array.of(Number(value)).buffer);
    const { first, count } = bits ?? { first: 0, count: 8 * size };
    if (!Number.isInteger(Number(value)) || value < -(2 ** (count - 1)) || value >= 2 ** count)
      throw new InputError(`${value} does not fit ${name}, which has ${count} bits`);
    const mask = ((1n << BigInt(count)) - 1n) << BigInt(first);
    const around = address ? this.debug.readMemory(address, size) : new Uint8Array();
    const old = around.reduceRight((high, low) => (high << 8n) | BigInt(low), 0n);
    const merged = (old & ~mask) | ((BigInt(value) << BigInt(first)) & mask);
    return Uint8Array.from({ length: size }, (_, at) => Number((merged >> BigInt(8 * at)) & 0xffn));
  }
}
