import type { AccessKind, Breakpoint, Watchpoint } from '../../../tools/debug/debugger';
import { InputError } from '../../../common/errors';
import type { Shell } from '../shell';
import { type ShellCommand, splitCount } from './command';

const ACCESSES = { read: 'reads', write: 'writes', access: 'reads and writes' };
const SPACES = { memory: '', io: 'I/O ', 'external-io': 'external I/O ' };

function pointText({ temporary }: Shell, point: Breakpoint | Watchpoint): string {
  const condition = point.condition ? ` if ${point.condition}` : '';
  if (point.kind === 'breakpoint') {
    const kind = temporary.has(point.id) ? 'Temporary breakpoint' : 'Breakpoint';
    return `${kind} ${point.id} at ${point.places.map(({ text }) => text).join(' and ')}${condition}`;
  }
  if (point.expression) return `Watchpoint ${point.id} on changes of ${point.expression}${condition}`;
  const size = point.length > 1 ? `, ${point.length} bytes` : '';
  return `Watchpoint ${point.id} on ${ACCESSES[point.access]} of ${SPACES[point.kind]}${point.text}${size}${condition}`;
}

function splitCondition(text: string): [what: string, condition?: string] {
  const [, what = text, condition] = /^(.*?)(?:^|\s+)if(?=[\s(]|$)\s*(.*)$/.exec(text) ?? [];
  if (condition === '') throw new InputError('Write a condition after "if"');
  return [what, condition];
}

function watching(access: AccessKind, name: string): ShellCommand {
  return {
    names: [name],
    takes: 'WHAT [LENGTH] [if TEST]',
    summary: `stop after ${ACCESSES[access]} of memory or I/O${access === 'write' ? ', or when a VALUE changes' : ''}`,
    run(shell, text) {
      const { terms } = shell;
      const [watched, condition] = splitCondition(text);
      const [what, count] = splitCount(watched);
      const length = count ? terms.integer(count, 1, 0x10000) : undefined;
      shell.print(pointText(shell, terms.watch(what, access, length, condition)));
    },
  };
}

function breaking(names: string[], summary: string, once: boolean): ShellCommand {
  return {
    names,
    takes: '[ADDRESS] [if TEST]',
    summary,
    run(shell, text) {
      const [where, condition] = splitCondition(text);
      const point = shell.debuggee.session.addBreakpoint(
        where ? shell.codeAddress(where) : shell.place.address,
        condition,
      );
      if (once) shell.temporary.add(point.id);
      shell.print(pointText(shell, point));
    },
  };
}

export const POINTS: readonly ShellCommand[] = [
  breaking(['break', 'b'], 'stop there, or here', false),
  breaking(['tbreak', 'tb'], 'the same, only once', true),
  watching('write', 'watch'),
  watching('read', 'rwatch'),
  watching('access', 'awatch'),
  {
    names: ['delete', 'd'],
    takes: '[NUMBER...]',
    summary: 'remove those points, or all',
    run({ debug }, text) {
      const known = debug.points.map(({ id }) => String(id));
      const wanted = text ? new Set(text.split(/\s+/)) : known;
      for (const id of wanted)
        if (!known.includes(id)) throw new InputError(`No breakpoint or watchpoint has the number ${id}`);
      for (const id of wanted) debug.remove(Number(id));
    },
  },
  {
    names: ['points', 'breakpoints', 'watchpoints'],
    summary: 'list them',
    run(shell) {
      shell.printAll(
        shell.debug.points.map((point) => pointText(shell, point)),
        'No breakpoints or watchpoints.',
      );
    },
  },
];
