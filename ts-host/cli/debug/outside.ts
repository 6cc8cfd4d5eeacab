// What leads out of a board that is being debugged: sockets, ptys and files.
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Machine } from '../../machine/machine';
import { wireOf } from '../../machine/network-wire';
import type { Wire } from '../../network/wire';
import { ByteSink } from '../../node/byte-sink';
import { OutputFiles } from '../../node/output-files';
import { causeOf } from '../../node/system-error';
import { openGateway } from '../run/features/gateway';
import { attachPcap } from '../run/features/pcap';
import { openEndpoint } from '../run/features/serial';
import { LONGEST_HURRY } from '../run/network-pacing';
import type { FeatureHooks, FeatureHost } from '../run/session';
import type { PortName, SerialTarget } from '../serial-option';
import type { DebugFlags } from './flags';

/** More input is taken from a client once the port has less than this left. */
const LOW_INPUT_BYTES = 4096;
/** Beyond these, frames that wait for the present are lost, as on a crowded network. */
const MAX_HELD_FRAMES = 1024;
/** How long a client that has stalled can hold up the end. */
const GRACE_MS = 250;

interface Debugging {
  inPast(): boolean;
  notice(message: string): void;
}

/**
 * Input that reached the machine in the past would drop all that was recorded after it. So it waits for the
 * present. A replay calls no listener, and so sends nothing twice.
 */
export class Outside implements FeatureHost {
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
    readonly machine: Machine,
    private readonly debugging: Debugging,
  ) {}

  get needsRealTime(): boolean {
    return this.paces.some((needs) => needs());
  }

  use(hooks: FeatureHooks): void {
    this.hooks.push(hooks);
  }

  async connect(flags: DebugFlags): Promise<void> {
    for (const [name, target] of Object.entries(flags.serial ?? {}) as [PortName, SerialTarget][])
      if (target.kind !== 'stdio') await this.connectPort(name, target);
    attachPcap(this, flags);
    await openGateway(
      {
        machine: this.machine,
        use: (hooks) => this.use(hooks),
        tell: (message) => this.debugging.notice(message),
        wire: (option) => this.holdingBack(wireOf(this.machine, option)),
        pace: (isUp) => {
          const hurryEnds = this.machine.seconds + LONGEST_HURRY;
          this.paces.push(() => isUp() || this.machine.seconds > hurryEnds);
          return () => {};
        },
      },
      flags,
    );
    this.files.begin();
    this.isConnected = true;
    for (const hooks of this.hooks) hooks.start?.();
  }

  beforeSlice(): void {
    if (!this.debugging.inPast()) for (const deliver of this.deliveries) deliver();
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
    const { machine, debugging } = this;
    const port = machine.serial[name];
    const { Cable } = await import('../../machine/cable');
    const cable =
      target.kind === 'rfc2217' ? new Cable(machine, name, (text) => debugging.notice(text)) : undefined;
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
    const start = (): unknown => announcement && debugging.notice(`serial port ${name} ${announcement}`);
    this.use({ start, afterSlice: poll, close });
  }

  private sinkFor(stream: Writable, name: string): ByteSink {
    stream.on('error', (error) => this.debugging.notice(`cannot write ${name}: ${causeOf(error)}`));
    const sink = new ByteSink(stream, () => {});
    this.sinks.push(sink);
    return sink;
  }

  private holdingBack(wire: Wire): Wire {
    const held: Uint8Array[] = [];
    this.deliveries.push(() => held.splice(0).forEach((frame) => wire.write(frame)));
    return {
      ...wire,
      write: (frame) => {
        if (held.length === 0 && !this.debugging.inPast()) wire.write(frame);
        else if (held.length < MAX_HELD_FRAMES) held.push(frame.slice());
      },
    };
  }
}
