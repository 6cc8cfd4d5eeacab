// The machine as lines of text.
import type { RegisterKey } from '../../chip/cpu/registers';
import type {
  CodePlace,
  Debugger,
  DebugStop,
  FieldView,
  Frame,
  InstructionView,
  RegisterView,
} from '../../tools/debug/debugger';
import { type Address, addressText, offsetAddress } from '../../tools/debug/symbols';
import { hex } from '../../common/hex';
import { columnLines } from '../columns';
import type { Debuggee } from './debuggee';
import { ioRegisterText, registerName, registerText, type Terms } from '../../tools/debug/session/terms';

export const REGISTER_ROWS: readonly (readonly RegisterKey[])[] = [
  ['af', 'bc', 'de', 'hl'],
  ['altAf', 'altBc', 'altDe', 'altHl'],
  ['pc', 'sp', 'ix', 'iy'],
  ['xpc', 'ip', 'iir', 'eir', 'su'],
];
const FLAGS = { S: 0x80, Z: 0x40, V: 0x04, C: 0x01 };
const BYTES_PER_ROW = 16;
const VIA = { innermost: '', call: '', 'far-call': 'far call', interrupt: 'interrupted', guess: 'a guess' };

const bytesText = (bytes: Iterable<number>): string =>
  Array.from(bytes, (byte) => hex(byte).slice(2)).join(' ');
export const countText = (count: number): string => count.toLocaleString('en-US');

/** The flags that are set, such as `-Z-C`. */
export const flagsText = ({ machine }: Debugger): string =>
  Object.entries(FLAGS)
    .map(([name, mask]) => (machine.registers.f & mask ? name : '-'))
    .join('');

export function registerLines(debug: Debugger): string[] {
  const cell = (key: RegisterKey): string => `${registerName(key).padEnd(3)} ${registerText(debug, key)}`;
  const { cycles, seconds, registers } = debug.machine;
  return [
    ...columnLines(REGISTER_ROWS.map((row) => row.map(cell))),
    `flags ${flagsText(debug)}, priority ${registers.ip & 3}, clock ${countText(cycles)}, ${seconds.toFixed(6)} s`,
  ];
}

export function memoryLines(address: Address, bytes: Uint8Array): string[] {
  return columnLines(
    Array.from({ length: Math.ceil(bytes.length / BYTES_PER_ROW) }, (_, row) => {
      const part = bytes.subarray(row * BYTES_PER_ROW, (row + 1) * BYTES_PER_ROW);
      const text = String.fromCharCode(...part).replace(/[^ -~]/g, '.');
      return [addressText(offsetAddress(address, row * BYTES_PER_ROW)), bytesText(part), text];
    }),
  );
}

export function instructionLines(debug: Debugger, instructions: readonly InstructionView[]): string[] {
  const pc = debug.place().physical;
  return instructions.flatMap(({ place, bytes, text, label }, index) => {
    const { source, address, physical } = place;
    const isNewLine = source && source.line !== instructions[index - 1]?.place.source?.line;
    const code = `${physical === pc ? '=>' : '  '} ${addressText(address)}  ${bytesText(bytes).padEnd(14)}  ${text}`;
    const line = isNewLine ? `${code.padEnd(52)} ; ${source.file}:${source.line}` : code;
    return label ? [`${label}:`, line] : [line];
  });
}

export function sourceLine(lines: readonly string[], line: number, current: boolean): string {
  return `${current ? '=>' : '  '} ${String(line).padStart(4)}  ${(lines[line - 1] ?? '').replaceAll('\t', '    ')}`;
}

/** The source line if it can be had, and the instruction if not, or if that is asked for. */
export function codeLines(
  { debug, sources }: Debuggee,
  { source, address }: CodePlace,
  instruction = false,
): string[] {
  const text = source && sources.linesOf(source.file);
  const lines = text ? [sourceLine(text, source.line, true)] : [];
  return text && !instruction
    ? lines
    : [...lines, instructionLines(debug, debug.disassemble(address, 1)).at(-1)!];
}

export function frameCells({ place, sp, via }: Frame, index: number): string[] {
  const { address, source } = place;
  const what = source
    ? `${addressText(address)} ${place.function} at ${source.file}:${source.line}`
    : place.text;
  return [`#${index}`, what, `SP ${hex(sp, 4)}`, VIA[via] && `(${VIA[via]})`];
}

function accessText(debug: Debugger, { id, access, change }: DebugStop): string {
  const { write, address, value, previous } = access!;
  const point = debug.points.find((each) => each.id === id);
  if (change && point && point.kind !== 'breakpoint')
    return `${point.text} went from ${change.from} to ${change.to}`;
  const isIo = point && point.kind !== 'breakpoint' && point.kind !== 'memory';
  const where = isIo ? point.text : debug.symbols.describe(address, 'data');
  if (!write) return `read ${hex(value)} from ${where}`;
  return `write ${hex(value)} to ${where}${previous === undefined ? '' : `, over ${hex(previous)}`}`;
}

/** Undefined for a step that has simply been done. */
export function stopText(debuggee: Debuggee, stop: DebugStop): string | undefined {
  switch (stop.reason) {
    case 'step':
      return undefined;
    case 'breakpoint':
      return `Breakpoint ${stop.id}`;
    case 'watchpoint':
      return `${stop.id === undefined ? 'Found' : `Watchpoint ${stop.id}`}: ${accessText(debuggee.debug, stop)}`;
    case 'stopped':
      return 'Interrupted';
    case 'limit':
      return 'The time is up';
    case 'start-of-history':
      return 'Reached the start of the history';
    case 'exited':
      return `The program exited with status ${stop.exitCode}`;
    case 'halted':
      return 'The program ended, in a loop that nothing can leave';
    case 'passed':
    case 'failed':
      return stop.message;
    case 'fault':
      return debuggee.session.annotate(stop.message!);
  }
}

export const fieldBits = ({ bits: [high, low] }: FieldView): string =>
  high === low ? `${low}` : `${high}:${low}`;
export const fieldText = ({ value, meaning }: FieldView): string =>
  `${value}${meaning ? ` (${meaning})` : ''}`;

export function ioRegisterLines(register: RegisterView): string[] {
  const hasBoth = register.read !== undefined && register.written !== undefined;
  const rows = register.fields.map((field) => {
    const origin = hasBoth && field.from === 'written' ? ', as written' : '';
    return ['', fieldBits(field), field.name, fieldText(field) + origin];
  });
  return [
    `${register.name} (${hex(register.address, 4)}) = ${ioRegisterText(register)}`,
    ...columnLines(rows),
  ];
}

/** Takes `[/x] VALUE`. An I/O register's fields follow its first line. */
export function termLines(terms: Terms, text: string): string[] {
  const [, inHex, term] = /^(\/x\s+)?(.*)$/s.exec(text)!;
  const { text: value, ioRegister, variable, size = 4 } = terms.read(term);
  if (ioRegister) return ioRegisterLines(ioRegister);
  if (!inHex) return [`${term} = ${value}`];
  const number = terms.number(term);
  if (!Number.isFinite(Number(number))) return [`${term} = ${value}`];
  const whole = typeof number === 'bigint' ? number : BigInt(Math.trunc(number));
  // A negative number that was worked out has no width of its own.
  const bytes = variable || size < 8 ? size : whole >= -(2 ** 31) && whole < 0 ? 4 : 8;
  return [
    `${term} = 0x${BigInt.asUintN(8 * bytes, whole)
      .toString(16)
      .toUpperCase()}`,
  ];
}

export function mapLines(debug: Debugger): string[] {
  const span = (start: number, length: number, digits: number): string =>
    `${hex(start, digits)}-${hex(start + length - 1, digits)}`;
  const rows = debug
    .memoryMap()
    .map((range) => [
      range.segment + (range.space === 'both' ? '' : ` (${range.space})`),
      span(range.logical, range.length, 4),
      span(range.physical, range.length, 5),
      `MB${range.bank}CR`,
      range.chip ? `${range.chip.name}+${hex(range.chip.offset, 5)}` : 'none',
      `${range.waitStates}`,
      range.writeInhibited ? 'inhibited' : 'allowed',
    ]);
  return columnLines([['segment', 'logical', 'physical', 'bank', 'chip', 'waits', 'writes'], ...rows]);
}
