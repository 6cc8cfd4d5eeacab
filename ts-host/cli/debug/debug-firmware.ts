// `r3k debug`: the shell, at a prompt or on a script.
import { createInterface } from 'node:readline';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../../common/errors';
import { drained } from '../../node/drained';
import type { Options } from '../../tools/harness/options';
import { ExitStatus, statusOfError, statusOfSignal } from '../exit-status';
import { messageOf, showStack, tell } from '../messages';
import { AssertionFailure } from './commands/command';
import { BACKWARDS } from './commands/moving';
import { Debuggee, type Front } from './debuggee';
import { keepStorageAtExit } from './leaving';
import { Prompt } from './prompt';
import { complete, execute, parseLine } from './command-line';
import { Shell } from './shell';

const ASSERTION_FAILED = 1;
/** Keys typed during a shorter run are meant for the next prompt. */
const KEYS_GO_TO_FIRMWARE_MS = 300;
const NEWLINE = 0x0a;

/** Keeps our lines apart from a line that the firmware has not finished. */
class Screen implements Front {
  private midLine = false;

  constructor(readonly attended: boolean) {}

  serialOutput(bytes: Uint8Array): void {
    process.stdout.write(bytes);
    this.midLine = bytes.at(-1) !== NEWLINE;
  }

  notice(message: string): void {
    this.endLine();
    tell(message);
  }

  wait(): Promise<unknown> | undefined {
    return drained(process.stdout);
  }

  writeLine(line: string): void {
    this.endLine();
    process.stdout.write(`${line}\n`);
  }

  private endLine(): void {
    if (this.midLine) process.stdout.write('\n');
    this.midLine = false;
  }
}

async function runScript(shell: Shell, screen: Screen): Promise<number> {
  const { debuggee } = shell;
  process.on('SIGINT', () =>
    debuggee.session.running ? debuggee.session.pause() : process.exit(statusOfSignal('SIGINT')),
  );
  process.stdout.on('error', () => process.exit(statusOfSignal('SIGPIPE')));
  let number = 0;
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    number++;
    if (/^\s*(#|$)/.test(line)) continue;
    try {
      await execute(shell, line);
    } catch (error) {
      screen.notice(`line ${number}: ${messageOf(error)}`);
      showStack(error);
      return error instanceof AssertionFailure ? ASSERTION_FAILED : statusOfError(error);
    }
    if (shell.done) break;
    await screen.wait();
  }
  return ExitStatus.OK;
}

function greet(shell: Shell): void {
  const { functions, lines } = shell.debug.symbols;
  const lacking = lines.length > 0 ? '' : functions.length > 0 ? 'line numbers' : 'symbols';
  if (lacking)
    shell.print(`Found no ${lacking}. Build with sdcc --debug, and keep the .cdb file beside the image.`);
  shell.print(
    `Type "help" for the commands${shell.debug.symbols.find('main') ? ', or "start" to run to main' : ''}.`,
  );
  if (shell.debuggee.session.harness.isTest)
    shell.print('The test is played as you go. "continue" runs to its verdict.');
  shell.showPlace();
}

async function converse(shell: Shell, screen: Screen): Promise<number> {
  const { debuggee } = shell;
  const prompt = new Prompt({
    complete: (line) => complete(shell, line),
    interrupt: () => debuggee.session.pause(),
  });
  process.on('SIGINT', () => debuggee.session.pause());
  let hinted = false;
  const connectKeys = (): void => {
    if (!debuggee.session.running) return;
    if (!hinted) screen.notice(`keys now go to serial port ${debuggee.portName}. Ctrl-C breaks in.`);
    hinted = true;
    prompt.onKeys = (keys) => debuggee.port.write(keys);
  };

  greet(shell);
  for (let repeated = ''; !shell.done; await nextTurn()) {
    const typed = await prompt.read();
    if (typed === undefined) break;
    const line = typed.trim() || repeated;
    if (/^(#|$)/.test(line)) continue;
    let timer: NodeJS.Timeout | undefined;
    try {
      repeated = '';
      const { command } = parseLine(line);
      if (!BACKWARDS.includes(command)) timer = setTimeout(connectKeys, KEYS_GO_TO_FIRMWARE_MS);
      await execute(shell, line);
      repeated = command.repeats ? line : command.names[0] === 'list' ? 'list' : '';
    } catch (error) {
      screen.notice(messageOf(error));
      if (!(error instanceof InputError)) showStack(error);
    }
    clearTimeout(timer);
    prompt.onKeys = undefined;
  }
  if (!shell.done) screen.writeLine('quit');
  prompt.close();
  return ExitStatus.OK;
}

/** Returns the exit status. */
export async function debugFirmware(paths: readonly string[], options: Options): Promise<number> {
  const screen = new Screen(process.stdin.isTTY === true);
  const debuggee = await Debuggee.open(paths, options, screen);
  const shell = new Shell(debuggee, (line) => screen.writeLine(line));
  keepStorageAtExit(debuggee);
  try {
    return await (screen.attended ? converse(shell, screen) : runScript(shell, screen));
  } finally {
    await debuggee.close();
  }
}
