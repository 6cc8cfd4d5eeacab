import type { TcpConnection, TcpHandlers } from '../../../network/gateway/tcp/connection';
import { TestFailure } from '../../harness/failure';
import { showBytes, type Wanted } from '../../harness/output/search';
import { Stream } from '../../harness/output/stream';
import type { Wait } from '../../harness/trial';
import { outputWait } from '../steps/serial';
import type { Stage } from '../steps/step-type';

interface Call {
  connection?: TcpConnection;
  readonly stream: Stream;
  isOpen: boolean;
  /** Why no more will come. */
  end?: string;
  isBroken?: boolean;
}

/** The connections to one port of the board, or from the board to one of ours, one after the other. */
export class TcpTalk {
  private readonly name: string;
  /** The first is the present one. */
  private calls: Call[] = [];
  private onChange = (): void => {};

  constructor(
    private readonly stage: Stage,
    private readonly port: number,
    private readonly listens: boolean,
  ) {
    this.name = `TCP port ${port}`;
    const gateway = stage.gateway('A TCP step');
    stage.defer(() => this.hangUp());
    // The far end of a connection cannot go back in time.
    stage.defer(stage.trial.onRewind.add(() => this.hangUp()));
    stage.defer(stage.onBreakOff.add(() => this.hangUp()));
    if (!listens) return;
    stage.defer(
      gateway.listen(port, (connection) => {
        const call = this.calls.find((each) => !each.connection) ?? this.addCall();
        call.connection = connection;
        return this.handlersOf(call);
      }),
    );
  }

  opening(): Wait {
    const what = this.listens
      ? `the firmware to call ${this.name}`
      : `the board to take a call of ${this.name}`;
    return this.waitFor(what, (call) => call.isOpen);
  }

  closing(): Wait {
    return this.waitFor(
      `the board to close ${this.name}`,
      (call) => call.isOpen && !!call.end && !call.isBroken,
    );
  }

  receiving(wanted: Wanted): Wait {
    const { call } = this;
    const { stream } = call;
    const sent = (): string =>
      `has sent ${showBytes(stream.unread, 'end', wanted.isBinary).replace(/^none$/, 'nothing new')}`;
    const what = (): string =>
      `${wanted.name} on ${this.name}, which ${call.isOpen ? sent() : 'has no connection'}`;
    return {
      what,
      watch: (found) => {
        let isFound = false;
        const giveUp = outputWait(this.stage.trial, stream, wanted).watch!(
          () => void ((isFound = true), found()),
        );
        const stopLooking = this.waitFor(what, () => isFound).watch!(found);
        return () => void (giveUp(), stopLooking());
      },
    };
  }

  write(bytes: Uint8Array): void {
    const { connection, end } = this.call;
    if (end)
      throw new TestFailure(
        `${end}, so nothing can be written to ${this.name}. After close-tcp there is a new one`,
      );
    connection!.write(bytes);
    this.stage.trial.lastSentAt = this.stage.machine.cycles;
  }

  close(): void {
    this.calls.shift()?.connection?.end();
  }

  /** It calls the board, if that is ours to do and is not done yet. */
  private get call(): Call {
    const call = this.calls[0] ?? this.addCall();
    if (!this.listens)
      call.connection ??= this.stage.gateway(this.name).connect(this.port, this.handlersOf(call));
    return call;
  }

  private addCall(): Call {
    return this.calls[this.calls.push({ stream: new Stream(), isOpen: false }) - 1];
  }

  private hangUp(): void {
    for (const { connection } of this.calls.splice(0)) connection?.destroy();
  }

  private handlersOf(call: Call): TcpHandlers {
    const change = (news: Partial<Call>): void => {
      Object.assign(call, news);
      this.onChange();
    };
    return {
      onOpen: () => change({ isOpen: true }),
      onData: (bytes) => bytes.forEach((byte) => call.stream.add(byte)),
      onEnd: () => change({ end: 'the board has closed the connection' }),
      onClose: (error) =>
        error && !call.end && change({ end: error.message.replace(/^T/, 't'), isBroken: true }),
    };
  }

  /** It fails once the connection has ended without it. */
  private waitFor(what: Wait['what'], holds: (call: Call) => boolean): Wait {
    const { call } = this;
    return {
      what,
      watch: (found) => {
        this.onChange = () => {
          if (holds(call)) return found();
          const waiting = `while the test was waiting for ${typeof what === 'string' ? what : what()}`;
          if (call.end) this.stage.trial.fail(new TestFailure(`${call.end}, ${waiting}`));
        };
        this.onChange();
        return () => (this.onChange = () => {});
      },
    };
  }
}
