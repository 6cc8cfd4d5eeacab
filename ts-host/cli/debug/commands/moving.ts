import type { DebugStop } from '../../../tools/debug/debugger';
import { parseDuration } from '../../../common/values';
import type { MoveName } from '../../../tools/debug/session';
import type { Shell } from '../shell';
import { countText } from '../views';
import { type ShellCommand, splitCount } from './command';

const MAX_STEPS = 1e9;

function stepping(move: MoveName, names: string[], summary: string): ShellCommand {
  return {
    names,
    takes: '[COUNT]',
    summary,
    repeats: true,
    async run(shell, text) {
      const count = text ? shell.terms.integer(text, 1, MAX_STEPS) : 1;
      shell.showStop(await shell.debuggee.repeat(move, count), move.endsWith('Instruction'));
    },
  };
}

function moving(
  command: Omit<ShellCommand, 'run'>,
  move: (shell: Shell, text: string) => Promise<DebugStop>,
): ShellCommand {
  return { ...command, run: async (shell, text) => shell.showStop(await move(shell, text)) };
}

/** What was set or sent before the first run is kept. */
function rewind({ debuggee }: Shell): void {
  if (!debuggee.session.atStart) debuggee.session.restart();
}

export const FORWARDS: readonly ShellCommand[] = [
  moving({ names: ['start'], summary: 'run from the beginning to main' }, (shell) => {
    const main = shell.debug.symbols.resolve('main');
    rewind(shell);
    return shell.debuggee.runTo(main);
  }),
  moving({ names: ['run', 'r'], summary: 'run from the beginning' }, (shell) => {
    rewind(shell);
    return shell.debuggee.move('continue');
  }),
  moving(
    {
      names: ['continue', 'c'],
      takes: '[TIME]',
      summary: 'run on, at most for a time such as 20ms',
      repeats: true,
    },
    ({ debuggee }, text) => debuggee.move('continue', text ? parseDuration(text) : Infinity),
  ),
  stepping('step', ['step', 's'], 'to the next source line, into calls'),
  stepping('next', ['next', 'n'], 'to the next source line, over calls'),
  stepping('stepInstruction', ['stepi', 'si'], 'one instruction, or into an interrupt'),
  stepping('nextInstruction', ['nexti', 'ni'], 'one instruction, over calls and interrupts'),
  moving(
    { names: ['finish', 'fin'], summary: 'until the innermost function returns', repeats: true },
    (shell) => shell.debuggee.move('finish'),
  ),
  moving({ names: ['until', 'u', 'un'], takes: 'ADDRESS', summary: 'run to there' }, (shell, text) =>
    shell.debuggee.runTo(shell.codeAddress(text)),
  ),
];

export const BACKWARDS: readonly ShellCommand[] = [
  moving(
    { names: ['reverse-continue', 'rc'], summary: 'back to a breakpoint or a watchpoint', repeats: true },
    ({ debuggee }) => debuggee.move('reverseContinue'),
  ),
  stepping('reverseStep', ['reverse-step', 'rs'], 'back a source line, into calls'),
  stepping('reverseNext', ['reverse-next', 'rn'], 'back a source line, over calls'),
  stepping('reverseStepInstruction', ['reverse-stepi', 'rsi'], 'back one instruction'),
  moving(
    {
      names: ['last-write', 'lw'],
      takes: 'WHAT [LENGTH]',
      summary: 'back to just before it was last written',
      repeats: true,
    },
    ({ debuggee, debug, terms }, text) => {
      const [what, count] = splitCount(text);
      const { address, length } = terms.extent(what);
      const bytes = count ? terms.integer(count, 1, 0x10000) : length;
      return debuggee.move((limits) => debug.reverseToWrite(address, bytes, limits));
    },
  ),
  {
    names: ['history'],
    summary: 'how far back the recording reaches',
    run({ debug, print }) {
      const { firstCycle, lastCycle, bytes } = debug.history;
      const span = `Clocks ${countText(firstCycle)} to ${countText(lastCycle)}`;
      print(
        `${span} are recorded, in ${(bytes / 2 ** 20).toFixed(1)} MB. Now at ${countText(debug.machine.cycles)}.`,
      );
    },
  },
];
