import type { VariableView } from '../../../tools/debug/debugger';
import type { SourceLine } from '../../../tools/debug/symbols';
import { InputError } from '../../../common/errors';
import { hex } from '../../../common/hex';
import { columnLines } from '../../columns';
import type { Shell } from '../shell';
import { ioRegisterText, valueText } from '../../../tools/debug/session/terms';
import { readingText } from '../../../tools/debug/expressions';
import { findPart } from '../../../tools/debug/session/parts';
import * as views from '../views';
import { type ShellCommand, splitCount } from './command';

const LISTED_LINES = 10;
const LISTED_INSTRUCTIONS = 10;
const LEADING_INSTRUCTIONS = 3;
const DUMPED_BYTES = 64;

const variableLine = (variable: VariableView): string => `${variable.name} = ${valueText(variable)}`;

function selectFrame(shell: Shell, index: number): void {
  const frames = shell.debug.backtrace();
  if (!frames[index])
    throw new InputError(`There is no frame ${index}: they go from 0 to ${frames.length - 1}`);
  shell.frame = index;
  shell.listed = undefined;
  shell.printAll([
    ...columnLines([views.frameCells(frames[index], index)]),
    ...views.codeLines(shell.debuggee, shell.place),
  ]);
}

function firstListed(shell: Shell, text: string): SourceLine {
  if (!text && shell.listed) return shell.listed;
  const where = text && shell.codeAddress(text);
  const [, file, line] = (typeof where === 'string' && /^(.+\.\w+):(\d+)$/.exec(where)) || [];
  const centre = file
    ? { file, line: Number(line) }
    : (where ? shell.debug.place(where) : shell.place).source;
  if (!centre) throw new InputError('No source line is known there. Try "disassemble"');
  return { file: centre.file, line: Math.max(1, centre.line - LISTED_LINES / 2) };
}

function listSource(shell: Shell, text: string): void {
  const { file, line: first } = firstListed(shell, text);
  const lines = shell.debuggee.sources.linesOf(file);
  if (!lines) throw new InputError(`Cannot find ${file}: give --source-dir`);
  if (first > lines.length) throw new InputError(`${file} has only ${lines.length} lines`);
  const here = shell.place.source;
  const end = Math.min(first + LISTED_LINES, lines.length + 1);
  for (let line = first; line < end; line++)
    shell.print(views.sourceLine(lines, line, here?.file === file && here.line === line));
  shell.listed = { file, line: end };
}

function display(shell: Shell, text: string): void {
  const { displays } = shell;
  if (!text)
    return displays.size > 0
      ? displays.forEach((_, number) => shell.showDisplay(number))
      : shell.print('No displays.');
  const [line] = views.termLines(shell.terms, text);
  displays.set(shell.nextDisplay, text);
  shell.print(`${shell.nextDisplay++}: ${line}`);
}

function undisplay({ displays }: Shell, text: string): void {
  const wanted = text ? text.split(/\s+/) : [...displays.keys()];
  for (const number of wanted)
    if (!displays.has(Number(number))) throw new InputError(`No display has the number ${number}`);
  for (const number of wanted) displays.delete(Number(number));
}

function showParts({ debug: { machine }, printAll }: Shell, name: string): void {
  const parts = name ? [findPart(machine, name)] : Object.values(machine.parts);
  const listed = (title: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`  ${title}: ${items.join(', ')}`] : [];
  const lines = parts.flatMap((part) => [
    `${part.name} (${part.type})`,
    ...listed(
      'readings',
      part.readings.map((each) => `${each} = ${readingText(part.get(each))}`),
    ),
    ...listed('controls', part.controls),
  ]);
  printAll(lines, 'The board has no parts.');
}

function showIo({ debug, terms, printAll }: Shell, text: string): void {
  const units = debug.peripherals();
  if (!text)
    return printAll(
      columnLines(units.map(({ name, registers }) => [name, registers.map((each) => each.name).join(' ')])),
    );
  const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
  const all = units.flatMap(({ registers }) => registers);
  if (text === 'all')
    return printAll(columnLines(all.map((each) => [hex(each.address, 4), each.name, ioRegisterText(each)])));
  const register = terms.ioRegister(text) ?? all.find(({ address }) => address === Number(text));
  const registers = register ? [register] : units.find(({ name }) => plain(name) === plain(text))?.registers;
  if (!registers) throw new InputError(`No peripheral or I/O register is named "${text}". "io" lists them`);
  printAll(registers.flatMap(views.ioRegisterLines));
}

export const LOOKING: readonly ShellCommand[] = [
  {
    names: ['print', 'p'],
    takes: '[/x] VALUE',
    summary: 'a C expression, a register or an address; /x for hex',
    run: ({ terms, printAll }, text) => printAll(views.termLines(terms, text)),
  },
  {
    names: ['locals'],
    summary: 'the parameters and variables of this frame',
    run: ({ debug, frame, printAll }) =>
      printAll(debug.locals(frame).map(variableLine), 'No locals are known here.'),
  },
  {
    names: ['globals'],
    summary: 'the global variables',
    run: ({ debug, printAll }) => printAll(debug.globals().map(variableLine), 'No globals are known.'),
  },
  {
    names: ['backtrace', 'bt', 'where'],
    summary: 'the calls that led here',
    run: ({ debug, printAll }) => printAll(columnLines(debug.backtrace().map(views.frameCells))),
  },
  {
    names: ['frame', 'f'],
    takes: '[NUMBER]',
    summary: 'look at that frame of the backtrace',
    run: (shell, text) => selectFrame(shell, text ? shell.terms.integer(text, 0, 0xffff) : shell.frame),
  },
  {
    names: ['up'],
    summary: "look at the caller's frame",
    repeats: true,
    run: (shell) => selectFrame(shell, shell.frame + 1),
  },
  {
    names: ['down'],
    summary: "look at the callee's frame",
    repeats: true,
    run: (shell) => selectFrame(shell, shell.frame - 1),
  },
  {
    names: ['list', 'l'],
    takes: '[ADDRESS]',
    summary: 'the source around there; again for more',
    run: listSource,
  },
  {
    names: ['disassemble', 'dis', 'di', 'disasm'],
    takes: '[ADDRESS [COUNT]]',
    summary: 'instructions from there, or around here',
    run(shell, text) {
      const { debug, terms } = shell;
      const [where, count] = splitCount(text);
      const instructions = where
        ? debug.disassemble(
            terms.address(where),
            count ? terms.integer(count, 1, 0x10000) : LISTED_INSTRUCTIONS,
          )
        : debug.disassemble(
            shell.place.address,
            LISTED_INSTRUCTIONS - LEADING_INSTRUCTIONS,
            LEADING_INSTRUCTIONS,
          );
      shell.printAll(views.instructionLines(debug, instructions));
    },
  },
  {
    names: ['registers', 'regs'],
    summary: "the CPU's registers and the clock",
    run: ({ debug, printAll }) => printAll(views.registerLines(debug)),
  },
  {
    names: ['memory', 'x', 'mem'],
    takes: 'ADDRESS [LENGTH]',
    summary: 'bytes in hex and as text',
    run({ debug, terms, printAll }, text) {
      const [where, count] = splitCount(text);
      const address = terms.address(where);
      const length = count ? terms.integer(count, 1, 0x100000) : DUMPED_BYTES;
      printAll(views.memoryLines(address, debug.readMemory(address, length)));
    },
  },
  {
    names: ['mmu', 'map'],
    summary: 'where each logical address leads',
    run: ({ debug, printAll }) => printAll(views.mapLines(debug)),
  },
  { names: ['io'], takes: '[NAME|all]', summary: 'a peripheral or an I/O register, by field', run: showIo },
  {
    names: ['parts'],
    takes: '[NAME]',
    summary: "the board's parts, with their readings and controls",
    run: showParts,
  },
];

export const DISPLAYS: readonly ShellCommand[] = [
  {
    names: ['display'],
    takes: '[[/x] VALUE]',
    summary: 'print it at each stop; alone, print them all',
    run: display,
  },
  { names: ['undisplay'], takes: '[NUMBER...]', summary: 'remove those displays, or all', run: undisplay },
];
