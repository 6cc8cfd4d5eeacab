import { Command, CommanderError } from 'commander';
import { addBenchCommand } from './commands/bench';
import { addBoardsCommand } from './commands/boards';
import { addBuildCommand } from './commands/build';
import { addInfoCommand } from './commands/info';
import { addDebugCommands } from './commands/debug';
import { addDisasmCommand } from './commands/disasm';
import { addFuzzCommand } from './commands/fuzz';
import { addRunCommand } from './commands/run';
import { addTestCommand } from './commands/test';
import { addWebCommand } from './commands/web';
import { ExitStatus, statusOfError } from './exit-status';
import { messageOf, showStack, tell } from './messages';
import { VERSION } from './version';

/**
 * Each declares its options, and imports its work only when it is chosen, so that a short run starts fast.
 * It sets `process.exitCode`, and the process exits when its action resolves.
 */
const COMMANDS: readonly ((program: Command) => void)[] = [
  addRunCommand,
  addBuildCommand,
  addTestCommand,
  addDebugCommands,
  addWebCommand,
  addBenchCommand,
  addFuzzCommand,
  addDisasmCommand,
  addInfoCommand,
  addBoardsCommand,
];

function createProgram(): Command {
  const program = new Command('r3k')
    .description('An emulator of the Rabbit 3000 and 3000A microprocessors.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'r3k:')) });
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.OK : ExitStatus.BAD_INPUT;
  tell(messageOf(error));
  showStack(error);
  return statusOfError(error);
}

async function main(): Promise<void> {
  process.on('uncaughtException', (error) => process.exit(report(error)));
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) stream.on('error', () => {});
  try {
    await createProgram().parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
  // After a signal, a reader that has stalled must not keep the process alive.
  const signalled = Number(process.exitCode) > 128;
  const unflushed = signalled ? [] : streams.filter((stream) => stream.writableLength > 0);
  await Promise.all(unflushed.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  process.exit();
}

void main();
