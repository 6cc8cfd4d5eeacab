import {
  ExitedEvent,
  InvalidatedEvent,
  OutputEvent,
  StoppedEvent,
  TerminatedEvent,
} from '@vscode/debugadapter';
import type { DebugProtocol as P } from '@vscode/debugprotocol';
import { requireInteger } from '../../common/arguments';
import type { DebugStop } from '../../tools/debug/debugger';
import { farPhysical } from '../../tools/debug/symbols';
import { InputError } from '../../common/errors';
import { CHANGING } from '../debug/commands/changing';
import { LOOKING } from '../debug/commands/looking';
import type { MoveName } from '../../tools/debug/session';
import { Debuggee, type Front } from '../debug/debuggee';
import { execute, parseLine } from '../debug/command-line';
import { keepStorageAtExit } from '../debug/leaving';
import { Shell } from '../debug/shell';
import { Terms } from '../../tools/debug/session/terms';
import { stopText } from '../debug/views';
import { ExitStatus } from '../exit-status';
import { messageOf } from '../messages';
import { Breakpoints } from './breakpoints';
import type { Launch } from './launch';
import { type Origin, Places } from './places';
import { addressOfReference, referenceOf } from './references';
import { Variables } from './variables';

export const THREAD_ID = 1;
/** The commands of `r3k debug` that leave running and breakpoints to the editor. */
const CONSOLE_COMMANDS = [...[...LOOKING, ...CHANGING].map(({ names }) => names[0]), 'save', 'history'];

export const frameOf = (frameId = 1): number => requireInteger(frameId, 'frameId', 1, 0xffff) - 1;

/** One launched program. */
export class Session {
  readonly places: Places;
  readonly breakpoints: Breakpoints;
  readonly variables: Variables;

  private moving: Promise<void> | undefined;
  /** While true, a stop is of our own making, and the editor is not told. */
  private halting = false;

  private constructor(
    readonly debuggee: Debuggee,
    readonly launch: Launch,
    origin: Origin,
    private readonly send: (event: P.Event) => void,
  ) {
    this.places = new Places(debuggee, origin);
    this.breakpoints = new Breakpoints(debuggee, this.places);
    this.variables = new Variables(debuggee.debug);
  }

  static async open(
    launch: Launch,
    origin: Origin,
    send: (event: P.Event) => void,
    wait: Front['wait'],
  ): Promise<Session> {
    const decoder = new TextDecoder();
    const debuggee = await Debuggee.open(launch.program, launch.options, {
      attended: true,
      serialOutput: (bytes) => send(new OutputEvent(decoder.decode(bytes, { stream: true }), 'stdout')),
      notice: (message) => send(new OutputEvent(`r3k: ${message}\n`, 'console')),
      wait,
    });
    keepStorageAtExit(debuggee);
    if (debuggee.debug.symbols.lines.length === 0)
      debuggee.notice(
        'found no line numbers. Build with sdcc --debug, and keep the .cdb file beside the image.',
      );
    return new Session(debuggee, launch, origin, send);
  }

  /** The entry is `main`, if the run starts from reset and there is one. */
  begin(): void {
    const { debuggee, launch } = this;
    const { debug } = debuggee;
    if (launch.noDebug) for (const { id } of debug.points) debug.remove(id);
    if (!launch.stopOnEntry || launch.noDebug) return this.move('continue');
    const main = debuggee.options.loadState === undefined && debug.symbols.find('main');
    if (main) this.follow(debuggee.runTo(main.address), 'entry');
    else this.send(new StoppedEvent('entry', THREAD_ID));
  }

  requireStopped(): void {
    if (this.moving) throw new InputError('The firmware is running: pause it first');
  }

  move(name: MoveName): void {
    this.follow(this.debuggee.move(name), 'step');
  }

  /** Stops without a word to the editor. */
  async halt(): Promise<void> {
    this.halting = true;
    this.debuggee.session.pause();
    await this.moving;
    this.halting = false;
  }

  /** In the debug console, `/` begins a command of `r3k debug`. */
  async evaluate({ expression, frameId, context }: P.EvaluateArguments): Promise<P.EvaluateResponse['body']> {
    if (typeof expression !== 'string') throw new InputError('"expression" must be a text');
    const [text, frame] = [expression.trim(), frameOf(frameId)];
    if (context === 'repl' && text.startsWith('/'))
      return { result: await this.command(text.slice(1), frame), variablesReference: 0 };
    const { value, type, variablesReference, memoryReference } = this.variables.evaluate(text, frame);
    return { result: value, type, variablesReference, memoryReference };
  }

  /** Logical memory ends at 0xFFFF, and does not begin again. */
  readMemory({ memoryReference, offset = 0, count }: P.ReadMemoryArguments): P.ReadMemoryResponse['body'] {
    const address = addressOfReference(memoryReference, offset);
    const start = Number(memoryReference) + offset;
    const isFar = farPhysical(address) !== undefined;
    const length = isFar ? count : start < 0 ? 0 : Math.max(0, Math.min(count, 0x10000 - start));
    const data = Buffer.from(this.debuggee.debug.readMemory(address, length)).toString('base64');
    return { address: referenceOf(address), data, unreadableBytes: count - length };
  }

  writeMemory({ memoryReference, offset, data }: P.WriteMemoryArguments): P.WriteMemoryResponse['body'] {
    const bytes = Buffer.from(data, 'base64');
    new Terms(this.debuggee.debug).write(addressOfReference(memoryReference, offset), bytes);
    return { bytesWritten: bytes.length };
  }

  private async command(line: string, frame: number): Promise<string> {
    const command = line && line !== 'help' ? parseLine(line).command : undefined;
    const offer = `The console takes ${CONSOLE_COMMANDS.map((name) => `/${name}`).join(' ')}`;
    if (!command) return offer;
    if (![...CONSOLE_COMMANDS, 'help'].includes(command.names[0])) throw new InputError(offer);
    const lines: string[] = [];
    const shell = new Shell(this.debuggee, (each) => lines.push(each));
    shell.frame = this.moving ? 0 : requireInteger(frame, 'frame', 0, shell.debug.backtrace().length - 1);
    await execute(shell, line);
    if (!this.moving && CHANGING.includes(command)) this.send(new InvalidatedEvent(['all']));
    return lines.join('\n');
  }

  private follow(move: Promise<DebugStop>, arrival: string): void {
    this.variables.forget();
    this.moving = move
      .finally(() => (this.moving = undefined))
      .then(
        (stop) => this.report(stop, arrival),
        (error: unknown) => {
          this.debuggee.notice(messageOf(error));
          this.send(new StoppedEvent('pause', THREAD_ID, messageOf(error)));
        },
      );
  }

  private report(stop: DebugStop, arrival: string): void {
    if (this.halting) return;
    const { reason, id, exitCode = 0 } = stop;
    const text = stopText(this.debuggee, stop);
    const ended = reason === 'exited' || reason === 'halted' || reason === 'passed';
    const failure = reason === 'fault' ? ExitStatus.FAULT : reason === 'failed' && ExitStatus.FAILED;
    if (ended || failure || reason === 'start-of-history') this.debuggee.notice(text!);
    const { stopOnExit, noDebug } = this.launch;
    if ((ended && !stopOnExit) || (noDebug && reason !== 'stopped')) {
      this.send(new ExitedEvent(failure || exitCode));
      return this.send(new TerminatedEvent());
    }
    const reasons: Partial<Record<DebugStop['reason'], string>> = {
      step: arrival,
      fault: 'exception',
      failed: 'exception',
      'start-of-history': 'entry',
    };
    const event: P.StoppedEvent = new StoppedEvent(
      id === undefined ? (reasons[reason] ?? 'pause') : this.breakpoints.reasonFor(stop),
      THREAD_ID,
      text,
    );
    Object.assign(event.body, { allThreadsStopped: true }, id !== undefined && { hitBreakpointIds: [id] });
    this.send(event);
  }
}
