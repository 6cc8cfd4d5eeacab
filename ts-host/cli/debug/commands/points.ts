import type { AccessKind, Breakpoint, Watchpoint } from '../../../tools/debug/debugger';
import { InputError } from '../../../common/errors';
import type { Shell } from '../shell';
import { type ShellCommand, splitCount } from './command';

const ACCESSES = { read: 'reads', write: 'writes', access: 'reads and writes' };
const SPACES = { memory: '', io: 'I/O ', 'external-io': 'external I/O ' };

function pointText({ conditions }: Shell, point: Breakpoint | Watchpoint): string {
  if (point.kind !== 'breakpoint') {
    const size = point.length > 1 ? `, ${point.length} bytes` : '';
    return `Watchpoint ${point.id} on ${ACCESSES[point.access]} of ${SPACES[point.kind]}${point.text}${size}`;
  }
  const condition = conditions.has(point.id) ? ` if ${conditions.get(point.id)}` : '';
  return `Breakpoint ${point.id} at ${point.places.map(({ text }) => text).join(' and ')}${condition}`;
}

function watching(access: AccessKind, name: string): ShellCommand {
  return {
    names: [name],
    takes: 'WHAT [LENGTH]',
    summary: `stop after ${ACCESSES[access]} of memory or I/O`,
    run(shell, text) {
      const { terms } = shell;
      const [what, count] = splitCount(text);
      shell.print(
        pointText(shell, terms.watch(what, access, count ? terms.integer(count, 1, 0x10000) : undefined)),
      );
    },
  };
}

export const POINTS: readonly ShellCommand[] = [
  {
    names: ['break', 'b'],
    takes: '[ADDRESS] [if TEST]',
    summary: 'stop there, or here',
    run(shell, text) {
      const [, where = text, condition] = /^(.*?)\s*\bif\s+(.+)$/.exec(text) ?? [];
      const point = shell.debuggee.session.addBreakpoint(
        where ? shell.codeAddress(where) : shell.place.address,
        condition,
      );
      if (condition) shell.conditions.set(point.id, condition);
      shell.print(pointText(shell, point));
    },
  },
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
