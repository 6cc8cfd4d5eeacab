import { SUSPENDED_OPCODE } from '../../../../as-core/layout';
import { instructionOf } from '../../../../translator/decoder';
import { mnemonicText } from '../../../../translator/disassembler';
import { requireFunction } from '../../../common/arguments';
import type { InterruptLine } from '../../../chip/interrupts';
import { guarded } from '../../../chip/listeners';
import { hex } from '../../../common/hex';
import { type Machine, systemOf } from '../../../machine/machine';
import type { IoAccess } from '../../../chip/io-watcher';
import type { System } from '../../../machine/system';
import { isReplaying } from '../../../chip/outside';
import { addressOf, addressText, SymbolTable } from '../symbols';
import { observeSteps, type StepObserver } from '../../../machine/run/stepper';

export interface TraceOptions {
  readonly symbols?: SymbolTable;
}

const WORDS = ['bc', 'de', 'hl', 'ix', 'iy', 'sp', 'altAf', 'altBc', 'altDe', 'altHl'] as const;
const REGISTERS = ['a', 'f', ...WORDS, 'xpc', 'ip', 'iir', 'eir', 'su'] as const;
const NAMES = REGISTERS.map((key) => key.replace(/^alt(..)/, "$1'").toUpperCase());
const DIGITS = REGISTERS.map((key) => ((WORDS as readonly string[]).includes(key) ? 4 : 2));
/** A block move may make 65,536. */
const MAX_ACCESSES = 16;

const row = (clock: number, place: string, what: string, clocks: number | '', effects: string): string =>
  `${String(clock).padStart(10)}  ${place.padEnd(36)} ${what.padEnd(26)} ${String(clocks).padStart(3)}  ${effects}`.trimEnd();

class Tracer implements StepObserver {
  /** The instruction under way. */
  private current: { clock: number; instructions: number; place: string; text: string } | null = null;
  /** The clock at the end of its latest step. */
  private reached = 0;
  private readonly values: number[];
  private accesses: string[] = [];
  private accessCount = 0;
  private source = '';
  /** What an unfinished block move has changed so far. */
  private partial: string[] = [];

  constructor(
    private readonly system: System,
    private readonly symbols: SymbolTable,
    private readonly onLine: (line: string) => void,
  ) {
    this.values = REGISTERS.map((key) => system.cpu.registers[key]);
  }

  beforeStep(): void {
    const { core, cpu, context } = this.system;
    if (this.current && core.memory.get(SUSPENDED_OPCODE)) return;
    const { pc, xpc } = cpu.registers;
    const decoded = cpu.decodeAt(pc);
    const symbolFor = (logical: number): string | undefined => {
      if (decoded.io) return decoded.io === 'IOI' ? context.io.at(logical)?.definition.name : undefined;
      // The operand of a far jump is not under the present XPC.
      const isFar = instructionOf(decoded).encoding.includes('x');
      return this.symbols.nameAt(addressOf(logical, isFar ? decoded.operand >> 16 : xpc));
    };
    const text = mnemonicText(decoded, { symbolFor });
    this.current = { clock: core.cycles, instructions: core.instructions, place: this.place(), text };
    const line = this.symbols.lineAt(addressOf(pc, xpc));
    this.source = line && line.address.logical === pc ? `; ${line.file}:${line.line}` : '';
  }

  afterStep(): void {
    const { core } = this.system;
    this.reached = core.cycles;
    if (core.instructions > this.current!.instructions) this.finishInstruction(this.changes());
    else if (this.reached === this.current!.clock) this.current = null;
    else this.partial = this.changes(false);
  }

  interrupted(line: InterruptLine, clocks: number): void {
    this.breakOff();
    const clock = this.system.core.cycles - clocks;
    this.emit(
      row(clock, `-- interrupt ${line.source}`, `to ${this.place()}`, clocks, this.changes().join(' ')),
    );
  }

  reset(cause: string): void {
    this.breakOff();
    this.changes();
    this.emit(row(this.system.core.cycles, `-- reset: ${cause}`, '', '', ''));
  }

  accessed({ external, address, write, value }: IoAccess): void {
    if (isReplaying(this.system) || ++this.accessCount > MAX_ACCESSES) return;
    const known = external ? undefined : this.system.context.io.at(address)?.definition.name;
    const name = known ?? `${external ? 'ioe' : 'ioi'}:${hex(address, 4)}`;
    this.accesses.push(`${name}${write ? '<-' : '->'}${hex(value).slice(2)}`);
  }

  /** Writes out a block move that is not to be finished. */
  breakOff(): void {
    if (this.current && this.reached > this.current.clock)
      this.finishInstruction([...this.partial, '(unfinished)']);
  }

  private finishInstruction(changes: string[]): void {
    const { clock, place, text } = this.current!;
    const more = this.accessCount > MAX_ACCESSES ? [`(${this.accessCount - MAX_ACCESSES} more)`] : [];
    const effects = [...changes, ...this.accesses, ...more, this.source].filter(Boolean).join(' ');
    [this.current, this.accesses, this.accessCount] = [null, [], 0];
    this.emit(row(clock, place, text, this.reached - clock, effects));
  }

  private place(): string {
    const { pc, xpc } = this.system.cpu.registers;
    const address = addressOf(pc, xpc);
    return `${addressText(address)} ${this.symbols.nameAt(address) ?? ''}`.trimEnd();
  }

  /** The registers that differ from the last line's. */
  private changes(remember = true): string[] {
    const changes: string[] = [];
    REGISTERS.forEach((key, index) => {
      const value = this.system.cpu.registers[key];
      if (value === this.values[index]) return;
      if (remember) this.values[index] = value;
      changes.push(`${NAMES[index]}=${hex(value, DIGITS[index]).slice(2)}`);
    });
    return changes;
  }

  private emit(line: string): void {
    guarded(this.system, () => this.onLine(line), undefined);
  }
}

/** Calls back with a line for each instruction, interrupt and reset. Returns the function that ends the trace. */
export function startTrace(
  machine: Machine,
  onLine: (line: string) => void,
  { symbols = new SymbolTable() }: TraceOptions = {},
): () => void {
  requireFunction(onLine, 'onLine');
  const system = systemOf(machine);
  const tracer = new Tracer(system, symbols, onLine);
  const ends = [
    observeSteps(system, tracer),
    system.io.watch({ accessed: (access) => tracer.accessed(access) }),
    system.resets.add(({ cause }) => tracer.reset(cause)),
    () => tracer.breakOff(),
  ];
  return () => ends.splice(0).forEach((end) => end());
}
