import type { Writable } from 'node:stream';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Machine } from '../../machine/machine';
import { ByteSink } from '../../node/byte-sink';
import type { Program } from '../../node/harness/program';
import type { OutputFiles } from '../../node/output-files';
import { causeOf, codeOf } from '../../node/system-error';
import type { Harness } from '../../tools/harness/harness';
import { ENDING_SIGNALS, ExitStatus, statusOfError, statusOfSignal } from '../exit-status';
import { messageOf, showStack, tell } from '../messages';
import { type Ending, endingOfStop } from './ending';
import { SliceSize } from '../../machine/pacing/slice-size';

/** The most that the next slice may run. */
export interface Slice {
  cycles: number;
  seconds: number;
}

/** How a feature takes part in a run. */
export interface RunHooks {
  /** Called once nothing can refuse the run, and signals are handled. */
  start?(): void;
  /** The machine stands still until a returned promise resolves, or the run is ended. */
  wait?(): Promise<void> | undefined;
  /** May shorten the slice. */
  limit?(slice: Slice): void;
  afterSlice?(): void;
  /** Called whatever ended the run. A throw is reported, and the other features still finish. */
  finish?(ending: Ending): void | Promise<void>;
  /** Called once all other output is written, so the status is the one that the process exits with. */
  conclude?(ending: Ending): void;
  /** Called last, also if the run was refused before it began. */
  close?(): void | Promise<void>;
}

export type FeatureHooks = Pick<RunHooks, 'start' | 'afterSlice' | 'close'> & { finish?(): void };

/** What a feature needs that serves the debugger as well as a run. */
export interface FeatureHost {
  readonly machine: Machine;
  readonly harness: Harness;
  readonly program: Program;
  readonly files: OutputFiles;
  tell(message: string): void;
  use(hooks: FeatureHooks): void;
}

/** How long a reader that has stalled can hold up a run that was interrupted. */
const GRACE_MS = 250;

/** Runs a machine in slices, and gives the event loop a turn between them. */
export class RunSession implements FeatureHost {
  readonly machine: Machine;
  readonly tell = tell;

  private readonly hooks: RunHooks[] = [];
  private readonly sinks = new Map<Writable, ByteSink>();
  private readonly failures = new Set<string>();
  private ending: Ending | undefined;
  private inSlice = false;
  private stopWaiting = (): void => {};
  private abandonOutput = (): void => {};
  private readonly outputAbandoned = new Promise<void>((resolve) => (this.abandonOutput = resolve));

  constructor(
    readonly harness: Harness,
    readonly program: Program,
    readonly files: OutputFiles,
  ) {
    this.machine = harness.machine;
    files.onFull = () => this.endSlice();
    this.use({ wait: () => files.drained() });
  }

  use(hooks: RunHooks): void {
    this.hooks.push(hooks);
  }

  /** The one sink of that stream. The machine waits for a slow stream, and the run ends if it fails. */
  sinkFor(stream: Writable, name: string): ByteSink {
    const known = this.sinks.get(stream);
    if (known) return known;
    const sink = new ByteSink(stream, () => this.endSlice());
    this.sinks.set(stream, sink);
    this.use({ wait: () => sink.send() });
    stream.on('error', (error) => {
      if (codeOf(error) === 'EPIPE') this.end({ reason: 'output-closed', status: statusOfSignal('SIGPIPE') });
      else this.fail(new Error(`cannot write ${name}: ${causeOf(error)}`));
    });
    return sink;
  }

  /** Lets the hooks run after the current instruction. */
  endSlice(): void {
    if (this.inSlice) this.machine.stop();
  }

  /** Ends the run after the current instruction. The first ending is the one that counts. */
  end(ending: Ending): void {
    if (this.ending) return;
    this.ending = ending;
    this.endSlice();
    this.stopWaiting();
  }

  /** For a verdict that stands however the firmware ended. An error or a signal keeps its status. */
  overrule({ reason, status }: Ending): void {
    const { ending } = this;
    if (ending && !['error', 'signal', 'output-closed'].includes(ending.reason))
      this.ending = { ...ending, reason, status };
  }

  /** Ends the run at the user's wish, without waiting long for its output to be read. */
  interrupt(ending: Ending): void {
    if (this.ending && ending.status !== ExitStatus.OK)
      this.ending = { ...this.ending, status: ending.status };
    this.end(ending);
    void sleep(GRACE_MS).then(this.abandonOutput);
  }

  /** Returns the exit status. */
  async run(): Promise<number> {
    const onSignal = (signal: NodeJS.Signals): void =>
      this.interrupt({ reason: 'signal', status: statusOfSignal(signal) });
    for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);

    await this.runSlices().catch((error: unknown) => this.fail(error));
    const ending = this.ending!;
    const flushed = Promise.all([...this.sinks.values()].map((sink) => sink.flush()));
    if (ending.message) tell(ending.message);
    for (const hooks of this.hooks) await this.attempt(() => hooks.finish?.(ending));
    await Promise.race([Promise.all([flushed, this.drainFiles()]), this.outputAbandoned]);
    // A stream reports its failure only after the write's callback.
    await nextTurn();
    for (const hooks of this.hooks) await this.attempt(() => hooks.conclude?.(this.ending!));
    await Promise.race([this.drainFiles(), this.outputAbandoned]);

    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
    return this.ending!.status;
  }

  async close(): Promise<void> {
    await Promise.all(this.hooks.map((hooks) => this.attempt(() => hooks.close?.())));
  }

  private async runSlices(): Promise<void> {
    for (const hooks of this.hooks) hooks.start?.();
    const size = new SliceSize();
    while (!this.ending) {
      const waits = Promise.all(this.hooks.map((hooks) => hooks.wait?.()));
      await new Promise<unknown>((resolve, reject) => {
        this.stopWaiting = () => resolve(undefined);
        waits.then(() => setImmediate(resolve), reject);
      });
      if (!this.ending) this.runSlice(size);
    }
  }

  private runSlice(size: SliceSize): void {
    const slice = { cycles: size.cycles, seconds: Infinity };
    for (const hooks of this.hooks) hooks.limit?.(slice);
    const [startCycles, startTime] = [this.machine.cycles, performance.now()];
    let ending: Ending | undefined;
    this.inSlice = true;
    try {
      ending = endingOfStop(this.harness.trial.run(slice));
    } finally {
      this.inSlice = false;
    }
    size.adapt(this.machine.cycles - startCycles, performance.now() - startTime);
    if (ending) this.end(ending);
    for (const hooks of this.hooks) hooks.afterSlice?.();
  }

  /** An error always reaches the user and the exit status, even after the run has ended well. */
  private fail(error: unknown): void {
    const message = messageOf(error);
    if (this.failures.has(message)) return;
    this.failures.add(message);
    tell(message);
    showStack(error);
    this.end({ reason: 'error', status: statusOfError(error) });
    this.ending = { ...this.ending!, status: statusOfError(error) };
  }

  private drainFiles(): Promise<void> {
    return this.attempt(() => this.files.drained());
  }

  private async attempt(step: () => void | Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      this.fail(error);
    }
  }
}
