// What leads out of a board that is being debugged: sockets, ptys and files.
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Machine } from '../../machine/machine';
import { ByteSink } from '../../node/byte-sink';
import type { Program } from '../../node/harness/program';
import { OutputFiles } from '../../node/output-files';
import { causeOf } from '../../node/system-error';
import type { Harness } from '../../tools/harness/harness';
import type { Options } from '../../tools/harness/options';
import { attachCoverage } from '../run/features/analysis';
import { openNetwork } from '../run/features/gateway';
import { attachPcap } from '../run/features/pcap';
import { openEndpoint } from '../run/features/serial';
import { LONGEST_HURRY } from '../run/network-pacing';
import type { FeatureHooks, FeatureHost } from '../run/session';
import type { PortName, SerialTarget } from '../../tools/harness/options/serial';
import type { HeldFrames } from './held-frames';

/** More input is taken from a client once the port has less than this left. */
const LOW_INPUT_BYTES = 4096;
/** How long a client that has stalled can hold up the end. */
const GRACE_MS = 250;

/**
 * Input that reached the machine in the past would drop all that was recorded after it. So it waits for the
 * present. A replay calls no listener, and so sends nothing twice.
 */
export class Outside implements FeatureHost {
  readonly machine: Machine;
  readonly files = new OutputFiles();
  /** Whether a client may yet have something to say. */
  hasClients = false;

  private readonly hooks: FeatureHooks[] = [];
  private readonly deliveries: (() => void)[] = [];
  private readonly sinks: ByteSink[] = [];
  /** Each says whether a client needs the board to keep to the wall clock now. */
  private readonly paces: (() => boolean)[] = [];
  private isConnected = false;
  private drained: Promise<unknown> | undefined;

  constructor(
    readonly harness: Harness,
    readonly program: Program,
    private readonly frames: HeldFrames,
    readonly tell: (message: string) => void,
  ) {
    this.machine = harness.machine;
    this.deliveries.push(() => frames.deliver());
  }

  get needsRealTime(): boolean {
    return this.paces.some((needs) => needs());
  }

  use(hooks: FeatureHooks): void {
    this.hooks.push(hooks);
  }

  async connect(options: Options): Promise<void> {
    for (const [name, target] of Object.entries(options.serial ?? {}) as [PortName, SerialTarget][])
      if (target.kind !== 'stdio') await this.connectPort(name, target);
    attachPcap(this, options);
    await attachCoverage(this, { coverage: options.coverage });
    const pace = (isUp: () => boolean): (() => void) => {
      const hurryEnds = this.machine.seconds + LONGEST_HURRY;
      this.paces.push(() => isUp() || this.machine.seconds > hurryEnds);
      return () => {};
    };
    await openNetwork(this, options, pace, (wire) => this.frames.holdBack(wire));
    this.files.begin();
    this.isConnected = true;
    for (const hooks of this.hooks) hooks.start?.();
  }

  beforeSlice(): void {
    if (!this.frames.inPast()) for (const deliver of this.deliveries) deliver();
  }

  afterSlice(): void {
    for (const hooks of this.hooks) hooks.afterSlice?.();
    const waits = this.sinks.flatMap((sink) => sink.send() ?? []);
    this.drained = waits.length > 0 ? Promise.all(waits) : undefined;
  }

  /** Undefined if no client is behind. */
  wait(): Promise<unknown> | undefined {
    return this.drained;
  }

  async close(): Promise<void> {
    for (const hooks of this.hooks) if (this.isConnected) hooks.finish?.();
    const flushed = Promise.all(this.sinks.map((sink) => sink.flush()));
    await Promise.race([flushed, sleep(GRACE_MS, undefined, { ref: false })]);
    await Promise.all(this.hooks.splice(0).map(async (hooks) => hooks.close?.()));
    this.files.close();
  }

  private async connectPort(name: PortName, target: Exclude<SerialTarget, { kind: 'stdio' }>): Promise<void> {
    const { machine, tell } = this;
    const port = machine.serial[name];
    const { Cable } = await import('../../machine/cable');
    const cable = target.kind === 'rfc2217' ? new Cable(machine, name, tell) : undefined;
    const { input, output, announcement, poll, close } = await openEndpoint(this.files, name, target, cable);
    const sink = this.sinkFor(output, `the output of serial port ${name}`);
    port.onData((bytes) => bytes.forEach((byte) => sink.put(byte)));
    this.hasClients ||= input !== undefined;
    this.deliveries.push(() => {
      const chunk = port.queuedBytes < LOW_INPUT_BYTES && (input?.read() as Buffer | null);
      if (chunk) port.write(chunk);
    });
    if (cable) {
      let hasWork = false;
      this.deliveries.push(() => (hasWork = cable.advance()));
      this.paces.push(() => !hasWork);
    }
    const start = (): unknown => announcement && tell(`serial port ${name} ${announcement}`);
    this.use({ start, afterSlice: poll, close });
  }

  private sinkFor(stream: Writable, name: string): ByteSink {
    stream.on('error', (error) => this.tell(`cannot write ${name}: ${causeOf(error)}`));
    const sink = new ByteSink(stream, () => {});
    this.sinks.push(sink);
    return sink;
  }
}
