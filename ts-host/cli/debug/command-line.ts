import { InputError } from '../../common/errors';
import { printable } from '../messages';
import { COMMANDS, findCommand, usageOf } from './commands';
import type { ShellCommand } from './commands/command';
import type { Shell } from './shell';

/** `info` is passed over, for those who are used to GDB. */
export function parseLine(line: string): { command: ShellCommand; text: string } {
  const [, info, word, text] = /^((?:info|i)\s+)?([^\s/]*)\s*(.*)$/s.exec(line.trim())!;
  const asksForPoints = info && !text && /^(b|br|break|watch)$/.test(word);
  const command = findCommand(asksForPoints ? 'points' : word || text);
  const isNeeded = /^(\[\/x\] )?[A-Z]/.test(command.takes ?? '');
  if (text ? !command.takes : isNeeded) throw new InputError(`Usage: ${usageOf(command)}`);
  return { command, text };
}

/** Throws an InputError if the command fails. */
export async function execute(shell: Shell, line: string): Promise<void> {
  const { command, text } = parseLine(line);
  const wasInPast = shell.debug.history.inPast;
  const { cycles } = shell.debug.machine;
  await command.run(shell, text);
  if (wasInPast && !shell.debug.history.inPast && cycles === shell.debug.machine.cycles)
    shell.print('What was recorded after this point is dropped.');
  // A change may have shortened the backtrace.
  if (shell.frame > 0 && shell.frame >= shell.debug.backtrace().length) shell.frame = 0;
}

/** The words that could finish the last one of the line, and that word. */
export function complete(shell: Shell, line: string): [string[], string] {
  const { debug } = shell;
  const word = /[\w.-]*$/.exec(line)![0];
  const names = /^\s*(help\s+|info\s+)?\S*$/.test(line)
    ? COMMANDS.map(({ names }) => names[0])
    : [
        ...[...debug.symbols.symbols, ...debug.locals(shell.frame)].map(({ name }) => name),
        ...debug.symbols.files,
        ...Object.values(debug.machine.parts).flatMap(({ name, controls, readings }) => [
          name,
          ...[...controls, ...readings].map((each) => `${name}.${each}`),
        ]),
        ...debug.peripherals().flatMap((unit) => [unit, ...unit.registers].map(({ name }) => name)),
      ];
  return [
    [...new Set(names)]
      .filter((name) => name.startsWith(word))
      .map(printable)
      .sort(),
    word,
  ];
}
