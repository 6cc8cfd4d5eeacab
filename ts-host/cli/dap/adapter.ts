// `r3k dap`: each request of the Debug Adapter Protocol, and what answers it.
import type { Readable, Writable } from 'node:stream';
import { DebugSession, InitializedEvent, Response, TerminatedEvent } from '@vscode/debugadapter';
import type { DebugProtocol as P } from '@vscode/debugprotocol';
import { InputError } from '../../common/errors';
import { drained } from '../../node/drained';
import type { MoveName } from '../../tools/debug/session';
import { messageOf, showStack, tell } from '../messages';
import { parseLaunch } from './launch';
import type { Origin } from './places';
import { frameOf, Session, THREAD_ID } from './session';

const CAPABILITIES: P.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsDataBreakpointBytes: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsDisassembleRequest: true,
  supportsTerminateRequest: true,
};
const REQUEST_FAILED = 1;

/** Gives the body of the response. */
type Handler = (args: never) => unknown;

class Adapter extends DebugSession {
  private origin: Origin = { line: 1, column: 1 };
  private launched: Session | undefined;
  private begun = false;
  /** Requests are answered in the order in which they came. */
  private queue = Promise.resolve();
  /** What must not be heard of before the response. */
  private afterwards: (() => void) | undefined;

  private readonly handlers: Record<string, Handler> = {
    initialize: ({
      linesStartAt1 = true,
      columnsStartAt1 = true,
      pathFormat = 'path',
    }: P.InitializeRequestArguments) => {
      if (pathFormat !== 'path') throw new InputError('Sources must be given as paths, not as URIs');
      this.origin = { line: Number(linesStartAt1), column: Number(columnsStartAt1) };
      return CAPABILITIES;
    },
    launch: async (args: Record<string, unknown>) => {
      if (this.launched) throw new InputError('A program has already been launched');
      this.launched = await Session.open(
        parseLaunch(args),
        this.origin,
        (event) => this.sendEvent(event),
        () => drained(this.output),
      );
      // Only now are there symbols to place breakpoints by.
      this.afterwards = () => this.sendEvent(new InitializedEvent());
    },
    configurationDone: () => {
      const { session, begun } = this;
      this.begun = true;
      if (!begun) this.afterwards = () => session.begin();
    },
    terminate: async () => {
      await this.launched?.halt();
      this.afterwards = () => this.sendEvent(new TerminatedEvent());
    },
    disconnect: async () => {
      await this.launched?.halt();
      await this.launched?.debuggee.close();
      this.afterwards = () => this.onEnd();
    },

    setBreakpoints: (args: P.SetBreakpointsArguments) => this.session.breakpoints.setInSource(args),
    setFunctionBreakpoints: (args: P.SetFunctionBreakpointsArguments) =>
      this.session.breakpoints.setOnFunctions(args),
    setInstructionBreakpoints: (args: P.SetInstructionBreakpointsArguments) =>
      this.session.breakpoints.setOnInstructions(args),
    setDataBreakpoints: (args: P.SetDataBreakpointsArguments) => this.session.breakpoints.setOnData(args),
    // There are no filters: a fault always stops.
    setExceptionBreakpoints: () => ({ breakpoints: [] }),
    dataBreakpointInfo: ({ variablesReference, name, frameId, bytes }: P.DataBreakpointInfoArguments) => {
      const { variables, breakpoints } = this.session;
      const { term, frame } = variablesReference
        ? variables.termOf(variablesReference, name)
        : { term: name, frame: frameOf(frameId) };
      return breakpoints.describeData(term, frame, bytes);
    },

    continue: this.moving('continue'),
    next: this.moving('next', 'nextInstruction'),
    stepIn: this.moving('step', 'stepInstruction'),
    stepOut: this.moving('finish'),
    stepBack: this.moving('reverseNext', 'reverseStepInstruction'),
    reverseContinue: this.moving('reverseContinue'),
    pause: () => {
      const { debuggee } = this.session;
      this.afterwards = () => debuggee.session.pause();
    },

    threads: () => ({ threads: [{ id: THREAD_ID, name: 'Rabbit 3000' }] }),
    stackTrace: (args: P.StackTraceArguments) => this.session.places.stackTrace(args),
    scopes: ({ frameId }: P.ScopesArguments) => ({ scopes: this.session.variables.scopes(frameOf(frameId)) }),
    variables: (args: P.VariablesArguments) => ({ variables: this.session.variables.list(args) }),
    evaluate: (args: P.EvaluateArguments) => this.session.evaluate(args),
    setVariable: ({ variablesReference, name, value }: P.SetVariableArguments) => {
      const { term, frame } = this.session.variables.termOf(variablesReference, name);
      return this.session.variables.assign(term, value, frame);
    },
    setExpression: ({ expression, value, frameId }: P.SetExpressionArguments) =>
      this.session.variables.assign(expression, value, frameOf(frameId)),
    readMemory: (args: P.ReadMemoryArguments) => this.session.readMemory(args),
    writeMemory: (args: P.WriteMemoryArguments) => this.session.writeMemory(args),
    disassemble: (args: P.DisassembleArguments) => this.session.places.disassemble(args),
  };

  constructor(
    private readonly output: Writable,
    private readonly onEnd: () => void,
  ) {
    super();
  }

  /** The library calls it when the input closes or cannot be understood. */
  override shutdown(): void {
    void this.queue.then(this.onEnd);
  }

  protected override dispatchRequest(request: P.Request): void {
    this.queue = this.queue.then(() => this.answer(request));
  }

  private get session(): Session {
    if (!this.launched) throw new InputError('No program has been launched');
    return this.launched;
  }

  private moving(byLine: MoveName, byInstruction = byLine): Handler {
    return ({ granularity }: P.NextArguments) => {
      const { session } = this;
      session.requireStopped();
      this.afterwards = () => session.move(granularity === 'instruction' ? byInstruction : byLine);
      return byLine === 'continue' ? { allThreadsContinued: true } : undefined;
    };
  }

  private async answer(request: P.Request): Promise<void> {
    const response: P.Response = new Response(request);
    this.afterwards = undefined;
    try {
      if (!Object.hasOwn(this.handlers, request.command))
        throw new InputError(`The request "${request.command}" is not supported`);
      response.body = await this.handlers[request.command]((request.arguments ?? {}) as never);
    } catch (error) {
      if (!(error instanceof InputError)) showStack(error);
      // As a variable, the message keeps any braces that it has.
      const [variables, showUser] = [{ _message: messageOf(error) }, request.command === 'launch'];
      return this.sendErrorResponse(response, {
        id: REQUEST_FAILED,
        format: '{_message}',
        variables,
        showUser,
      });
    }
    this.sendResponse(response);
    (this.afterwards as (() => void) | undefined)?.();
  }
}

/** Resolves when the editor has gone. */
export function serveAdapter(input: Readable, output: Writable): Promise<void> {
  return new Promise((resolve) => {
    const adapter = new Adapter(output, resolve);
    adapter.on('error', ({ body }: P.Event) => tell(String(body)));
    input.on('end', () => adapter.shutdown());
    adapter.start(input, output);
  });
}
