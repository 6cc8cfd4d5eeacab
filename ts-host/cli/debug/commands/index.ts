import { InputError } from '../../../common/errors';
import { columnLines } from '../../columns';
import type { Shell } from '../shell';
import { CHANGING, SNAPSHOTS } from './changing';
import { AssertionFailure, type ShellCommand } from './command';
import { DISPLAYS, LOOKING } from './looking';
import { BACKWARDS, FORWARDS } from './moving';
import { POINTS } from './points';

const TERMS = [
  ['ADDRESS', 'main, main+4, main.c:12, 0x205, f8:e200, phys:0x80000, $sp+2, &count'],
  ['VALUE', 'a C expression: line[n], p->x + 1, *(int *)$sp, PBDR & 4, $cycles, DS1.on'],
  ['WHAT', 'a variable, line[n], p->x or an ADDRESS; to watch I/O: SADR, ioi:0xC0, ioe:0x8000'],
  ['TEST', "a VALUE that holds unless it is 0: n > 2 && line[n] == 'a'"],
];

export const usageOf = ({ names, takes }: ShellCommand): string => `${names[0]} ${takes ?? ''}`.trimEnd();

function help({ printAll }: Shell, name: string): void {
  if (name) {
    const command = findCommand(name);
    const { names, summary, takes } = command;
    const also = names.length > 1 ? ` (also ${names.slice(1).join(', ')})` : '';
    const terms = TERMS.filter(([term]) => takes?.includes(term));
    return printAll([
      `${usageOf(command)}: ${summary}${also}`,
      ...columnLines(terms.map((row) => ['', ...row])),
    ]);
  }
  const shortForm = ({ names: [, short = ''] }: ShellCommand): string => (short.length <= 4 ? short : '');
  const rows = columnLines(
    COMMANDS.map((command) => [shortForm(command).padStart(4), usageOf(command), command.summary]),
  );
  for (const [title, commands] of Object.entries(GROUPS))
    printAll([`${title}:`, ...rows.splice(0, commands.length)]);
  printAll(['', ...columnLines(TERMS), '', 'An empty line repeats a step. Tab completes. Ctrl-C breaks in.']);
}

const OTHERS: readonly ShellCommand[] = [
  {
    names: ['assert'],
    takes: 'TEST',
    summary: 'fail unless it holds',
    run({ terms }, text) {
      if (!terms.holds(text))
        throw new AssertionFailure(`${text} does not hold: it is ${terms.explain(text)}`);
    },
  },
  { names: ['echo'], takes: '[TEXT]', summary: 'print the text', run: ({ print }, text) => print(text) },
  { names: ['help', 'h', '?'], takes: '[COMMAND]', summary: 'this list, or one command', run: help },
  {
    names: ['quit', 'q', 'exit'],
    summary: 'leave, as Ctrl-D does',
    run: (shell) => void (shell.done = true),
  },
];

const GROUPS = {
  Running: FORWARDS,
  'Going back': BACKWARDS,
  'Breakpoints and watchpoints': POINTS,
  Looking: [...LOOKING, ...DISPLAYS],
  Changing: CHANGING,
  'The whole machine': SNAPSHOTS,
  Others: OTHERS,
};

export const COMMANDS: readonly ShellCommand[] = Object.values(GROUPS).flat();

/** By any of its names, or by a beginning that is its alone. */
export function findCommand(word: string): ShellCommand {
  const exact = COMMANDS.find(({ names }) => names.includes(word));
  const found = exact ? [exact] : COMMANDS.filter(({ names }) => names.some((name) => name.startsWith(word)));
  if (found.length === 1) return found[0];
  if (found.length === 0) throw new InputError(`There is no command "${word}". Try "help"`);
  throw new InputError(`"${word}" could be ${found.map(({ names }) => names[0]).join(', ')}`);
}
