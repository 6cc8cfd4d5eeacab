// What a name stands for: a variable, a CPU register, an I/O register, a symbol or a part's reading.
import { REGISTER_KEYS, type RegisterKey } from '../../../chip/cpu/registers';
import { InputError } from '../../../common/errors';
import { hex } from '../../../common/hex';
import { type Machine, systemOf } from '../../../machine/machine';
import type { PartValue } from '../../../parts/part';
import { type Address, readVariable, type SymbolTable, type Variable } from '../symbols';
import { integer, pointerTo } from '../symbols/c-types';
import { BYTE, DOUBLE, numberResult, type Operand, type Result, TEXT, WHOLE } from './operand';

export class UnknownName extends InputError {}

/** A symbol that is no variable is an address, which counts in bytes. */
export const LABEL = pointerTo(BYTE);

/** `HL`, or `HL'`. */
export const registerName = (key: RegisterKey): string => key.replace(/^alt(..)/, "$1'").toUpperCase();

export const registerBytes = (key: RegisterKey): number => (/^(.|xpc|ip|iir|eir|su)$/.test(key) ? 1 : 2);

export const registerNamed = (name: string): RegisterKey | undefined =>
  REGISTER_KEYS.find((key) => registerName(key) === name.replace(/^\$/, '').toUpperCase());

export function readingText(value: PartValue): string {
  if (!(value instanceof Uint8Array)) return JSON.stringify(value);
  return `<${value.length} bytes>`;
}

/** The names as the code at one address sees them. A variable hides all else of its name, but not `$name`. */
export class Names {
  constructor(
    readonly machine: Machine,
    readonly symbols: SymbolTable,
    private readonly at: Address,
  ) {}

  find(name: string): Operand {
    const variable = this.variable(name);
    if (variable) return this.ofVariable(variable);
    if (name === 'NULL') return { name, type: WHOLE, read: () => numberResult(name, WHOLE, 0n) };
    const symbol = this.symbols.find(name);
    const found =
      this.cpuRegister(name) ?? this.ioRegister(name) ?? (symbol && this.label(name, symbol.address));
    if (found) return found;
    if (name.startsWith('$')) throw new InputError(`No CPU register is named ${name}`);
    if (Object.hasOwn(this.machine.parts, name))
      throw new InputError(`${name} is a part: name one of its readings, as in ${name}.READING`);
    throw new UnknownName(`No variable in scope, register or symbol is named "${name}"`);
  }

  place(name: string): Operand {
    return this.label(name, this.symbols.resolve(name));
  }

  /** `::name` is a global, whatever the function has. `::name$2` is the second of several files' statics. */
  variable(name: string): Variable | undefined {
    const { symbols, at } = this;
    if (!name.startsWith('::')) return symbols.variable(name, at);
    const namesakes = (wanted: string): Variable[] => symbols.globals.filter((each) => each.name === wanted);
    const [, stem, ordinal] = /^::(.+)\$(\d+)$/.exec(name) ?? [];
    const globals = namesakes(name.slice(2));
    if (stem && globals.length === 0) return namesakes(stem)[Number(ordinal) - 1];
    const seen = symbols.variable(name.slice(2), at);
    return globals.find((each) => each === seen) ?? globals[0];
  }

  ofVariable(variable: Variable): Operand {
    const { name, type, location } = variable;
    return {
      name,
      type,
      isObject: true,
      lack: location.kind === 'optimized-out' ? 'optimized out' : undefined,
      read: ({ frame }) => readVariable(this.machine, this.symbols, variable, frame),
    };
  }

  /** Undefined if no part has that name. */
  reading(partName: string, reading: string): Operand | undefined {
    const { parts } = this.machine;
    if (this.variable(partName) || !Object.hasOwn(parts, partName)) return undefined;
    const [part, name] = [parts[partName], `${partName}.${reading}`];
    const kind = typeof part.get(reading);
    const type = kind === 'boolean' ? WHOLE : kind === 'number' ? DOUBLE : TEXT;
    const read: Operand['read'] = ({ sources }) => {
      sources?.push({ kind: 'other', name });
      const value = part.get(reading);
      const text = readingText(value);
      if (value instanceof Uint8Array) return { name, type, text };
      return typeof value === 'string'
        ? { name, type, text, string: value }
        : numberResult(name, type, Number(value), text);
    };
    return { name, type, read };
  }

  addressResult(name: string, type: Result['type'], pointee: Address): Result {
    return { name, type, text: this.symbols.describe(pointee), number: pointee.logical, pointee };
  }

  private label(name: string, address: Address): Operand {
    return { name, type: LABEL, read: () => this.addressResult(name, LABEL, address) };
  }

  private cpuRegister(name: string): Operand | undefined {
    const key = registerNamed(name);
    if (!key && name !== '$cycles') return undefined;
    const type = key ? integer(registerBytes(key), false) : WHOLE;
    const read: Operand['read'] = ({ sources }) => {
      sources?.push({ kind: 'other', name });
      if (!key) return numberResult(name, type, this.machine.cycles);
      const value = this.machine.registers[key];
      return numberResult(name, type, value, hex(value, 2 * type.size));
    };
    return { name, type, read };
  }

  /** A write-only register gives what was last written to it. */
  private ioRegister(name: string): Operand | undefined {
    const { io } = systemOf(this.machine).context;
    const register = io.registers.find(({ definition }) => definition.name === name.toUpperCase());
    if (!register) return undefined;
    const { address } = register.definition;
    const read: Operand['read'] = ({ sources }) => {
      sources?.push({ kind: 'io', address: { logical: address }, length: 1 });
      const value = register.peek?.() ?? io.written[address];
      return numberResult(name, BYTE, value, hex(value));
    };
    return { name, type: BYTE, read };
  }
}
