import { Command, CommanderError } from 'commander';
import { BuildError } from '../node/build/build-error';
import { ExitStatus, statusOfError } from './exit-status';
import { messageOf, showStack, showToolOutput, tell } from './messages';
import { VERSION } from './version';

/**
 * A command declares its options, and imports its work only when it is chosen, so that a short run starts fast.
 * It sets `process.exitCode`, and the process exits when its action resolves.
 */
type AddCommand = (program: Command) => void;

function createProgram(commands: readonly AddCommand[]): Command {
  const program = new Command('r3k')
    .description('An emulator of the Rabbit 3000 and 3000A microprocessors.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'r3k:')) });
  for (const addCommand of commands) addCommand(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.OK : ExitStatus.BAD_INPUT;
  if (error instanceof BuildError) showToolOutput(error.output);
  tell(messageOf(error));
  showStack(error);
  return statusOfError(error);
}

export async function runProgram(commands: readonly AddCommand[]): Promise<void> {
  process.on('uncaughtException', (error) => process.exit(report(error)));
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) stream.on('error', () => {});
  try {
    await createProgram(commands).parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
  // After a signal, a reader that has stalled must not keep the process alive.
  const signalled = Number(process.exitCode) > 128;
  const unflushed = signalled ? [] : streams.filter((stream) => stream.writableLength > 0);
  await Promise.all(unflushed.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  process.exit();
}
