// What the user names: a number, a CPU register, a C variable, an I/O register or an address.
import { REGISTER_KEYS, type RegisterKey } from '../../../chip/cpu/registers';
import type { AccessKind, Debugger, RegisterView, VariableView, Watchpoint } from '../debugger';
import { type Address, addressOf, farPhysical, offsetAddress } from '../symbols';
import { InputError } from '../../../common/errors';
import { hex } from '../../../common/hex';

export interface Reading {
  readonly text: string;
  readonly number?: number | bigint;
  readonly variable?: VariableView;
  readonly ioRegister?: RegisterView;
}

const NUMBER = /^(-?)(0x[\da-f]+|0b[01]+|\d+(?:\.\d+)?(?:e[-+]?\d+)?)$/i;
const VARIABLE = /^\**(?:::)?([A-Za-z_][\w$]*)(?:\s*(?:\.|->|\[)[^:+]*)?$/;
const FROM_REGISTER = /^(\$[\w']+)\s*(?:([-+])\s*(\w+))?$/;
const WITH_OFFSET = /^(.+?)\s*([-+])\s*(\d[\w.]*)$/;
const COMPARISON = /^(.+?)\s*(==|!=|<=|>=|<|(?<!-)>)\s*(.+)$/;
const COMPARE: Record<string, (a: number | bigint, b: number | bigint) => boolean> = {
  '==': (a, b) => a >= b && a <= b,
  '!=': (a, b) => a < b || a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
};

/** `HL`, or `HL'`. */
export const registerName = (key: RegisterKey): string => key.replace(/^alt(..)/, "$1'").toUpperCase();

export const registerText = ({ machine }: Debugger, key: RegisterKey): string =>
  hex(machine.registers[key], /^(.|xpc|ip|iir|eir|su)$/.test(key) ? 2 : 4);

export function ioRegisterText({ read, written }: RegisterView): string {
  if (read === undefined) return `written ${hex(written ?? 0)}`;
  return written === undefined || written === read ? hex(read) : `${hex(read)}, written ${hex(written)}`;
}

/** The compiler reuses a variable's registers wherever it is dead, so the user is told of them. */
export const valueText = ({ text, registers }: VariableView): string =>
  registers ? `${text} <in ${registers.toReversed().join('').toUpperCase()}>` : text;

function literal(text: string): number | undefined {
  if (text === 'NULL') return 0;
  if (/^'.'$/.test(text)) return text.charCodeAt(1);
  const [, sign, digits] = NUMBER.exec(text) ?? [];
  return digits === undefined ? undefined : sign ? -Number(digits) : Number(digits);
}

/** Reads and sets terms as one frame sees them. A variable hides a register of its name, but not `$name`. */
export class Terms {
  constructor(
    private readonly debug: Debugger,
    private readonly frame = 0,
  ) {}

  read(text: string): Reading {
    const { debug } = this;
    const number = text === '$cycles' ? debug.machine.cycles : literal(text);
    if (number !== undefined) return { text: String(number), number };
    const computed = this.computed(text);
    if (computed !== undefined) return { text: String(computed), number: computed };
    const variable = this.variable(text);
    if (variable) return { text: valueText(variable), number: variable.number, variable };
    const key = this.register(text);
    if (key) return { text: registerText(debug, key), number: debug.machine.registers[key] };
    const ioRegister = this.ioRegister(text);
    if (ioRegister)
      return { text: ioRegisterText(ioRegister), number: ioRegister.read ?? ioRegister.written, ioRegister };
    if (/^[A-Za-z_]\w*$/.test(text) && !debug.symbols.find(text))
      throw new InputError(`No variable in scope, register or symbol is named "${text}"`);
    const address = this.address(text);
    return { text: debug.symbols.describe(address), number: address.logical };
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

  /** A comparison of two terms, or one term that must not be 0. */
  holds(condition: string): boolean {
    const [left, operator, right] = this.compared(condition);
    return COMPARE[operator](left, right);
  }

  /** The comparison with its terms' values, such as `3 == 4`. */
  explain(condition: string): string {
    return this.compared(condition).join(' ');
  }

  /** A pointer stands for where it points, and any other variable for where it is. */
  address(text: string): Address {
    const [, register, sign = '+', offset = '0'] = FROM_REGISTER.exec(text) ?? [];
    if (register) {
      const base = addressOf(this.integer(register, 0, 0xffff), this.debug.machine.registers.xpc);
      return offsetAddress(base, this.integer(offset, 0, 0xffff) * (sign === '-' ? -1 : 1));
    }
    const name = text.replace(/^&/, '');
    const variable = this.variable(name);
    if (!variable) return this.debug.symbols.resolve(name);
    if (name === text && variable.type.includes('*') && variable.number !== undefined)
      return { logical: Number(variable.number) & 0xffff };
    if (!variable.address) throw new InputError(`${name} is not in memory`);
    return variable.address;
  }

  /** The bytes of a variable, or from an address. */
  extent(text: string): { address: Address; length?: number } {
    const variable = this.variable(text);
    return { address: this.address(variable ? `&${text}` : text), length: variable?.size || undefined };
  }

  /** Also takes an I/O register's name, `ioi:ADDRESS` and `ioe:ADDRESS`. */
  watch(text: string, access: AccessKind, length?: number): Watchpoint {
    const { debug } = this;
    const [, space, port] = /^(io[ie]):(.+)$/.exec(text) ?? [];
    const isVariable = this.variable(text) !== undefined;
    if (space || (!isVariable && this.ioRegister(text))) {
      if (length !== undefined) throw new InputError('A watchpoint on I/O takes no length');
      return debug.addIoWatchpoint(space ? this.integer(port, 0, 0xffff) : text, access, space === 'ioe');
    }
    // By its name, the watchpoint is listed under that name.
    if (isVariable && this.frame === 0) return debug.addWatchpoint(text, access, length);
    const extent = this.extent(text);
    return debug.addWatchpoint(extent.address, access, length ?? extent.length);
  }

  assign(target: string, value: string): void {
    if (value.startsWith('"')) throw new InputError('Set a text one character at a time, or write its bytes');
    const variable = this.variable(target);
    const key = variable ? undefined : this.register(target);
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

  /** A comparison, or a variable's value with a number added, which must not pass for an address. */
  private computed(text: string): number | undefined {
    if (COMPARISON.test(text)) return Number(this.holds(text));
    if (text.includes('=')) throw new InputError('Compare with ==, or change a value with "set"');
    const [, name, sign, offset] = WITH_OFFSET.exec(text) ?? [];
    const variable = name === undefined ? undefined : this.variable(name);
    if (!variable) return undefined;
    if (variable.number === undefined || variable.type.includes('*'))
      throw new InputError(`${name} is no number. Write ${name}[INDEX] for an element`);
    return Number(variable.number) + Number(this.number(offset)) * (sign === '-' ? -1 : 1);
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

  private compared(condition: string): [number | bigint, string, number | bigint] {
    const [, left = condition, operator = '!=', right = '0'] = COMPARISON.exec(condition) ?? [];
    return [this.number(left), operator, this.number(right)];
  }

  private variable(text: string): VariableView | undefined {
    const { debug, frame } = this;
    const name = VARIABLE.exec(text)?.[1];
    const isNamed = (each: { name: string }): boolean => each.name === name;
    const known = name && (debug.symbols.globals.some(isNamed) || debug.locals(frame).some(isNamed));
    return known ? debug.evaluate(text, frame) : undefined;
  }

  private register(text: string): RegisterKey | undefined {
    const key = REGISTER_KEYS.find((each) => registerName(each) === text.replace(/^\$/, '').toUpperCase());
    if (!key && text.startsWith('$') && !/[-+]/.test(text))
      throw new InputError(`No CPU register is named ${text}`);
    return key;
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
