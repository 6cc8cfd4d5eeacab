// One machine under test: it runs only while a step waits, and never past its limit of emulated time.
import { SERIAL_LETTERS, type SerialLetter } from '../../chip/peripherals/serial/config';
import { textMatcher } from '../../common/text-matcher';
import { type Machine, type Stop, systemOf } from '../../machine/machine';
import { wireOf } from '../../machine/network-wire';
import { SliceSize } from '../../machine/pacing/slice-size';
import { Gateway } from '../../network/gateway/gateway';
import { Transcript } from './transcript';

/** The firmware did not do what the test asks. */
export class TestFailure extends Error {
  constructor(
    message: string,
    /** Lines that belong under it. */
    readonly details: readonly string[] = [],
  ) {
    super(message);
  }
}

export interface TrialOptions {
  /** Emulated time for the whole test. */
  readonly seconds: number;
  /** The port that steps mean when they name none. */
  readonly console: SerialLetter;
  readonly failOn: readonly string[];
  /** Awaited between slices of a long wait. A throw ends the test. */
  pause(): Promise<void>;
}

export interface Wait {
  /** As in "waiting for ...". */
  readonly what: string | (() => string);
  readonly seconds?: number;
  /** Whether it can still come once the firmware has ended, as an edge of a PWM output can. */
  readonly outlivesFirmware?: boolean;
  /** Starts to look. It calls `found`, at once if it likes, and returns the function that stops it looking. */
  watch(found: () => void): () => void;
}

/** How the firmware came to its end. */
export type FirmwareEnd = { readonly status: number } | 'halted';

const OUTPUT_KEPT = 16_384;

const secondsText = (seconds: number): string => `${Number(seconds.toPrecision(6))} s`;

export const endText = (end: FirmwareEnd): string =>
  end === 'halted' ? 'halted in a loop, with no exit status' : `exited with status ${end.status}`;

export class Trial {
  readonly notices: string[] = [];
  /** Null while it runs. A reset starts it again. */
  end: FirmwareEnd | null = null;

  private readonly transcripts = new Map<SerialLetter, Transcript>();
  private readonly streams: ((byte: number) => void)[][] = [];
  private readonly size = new SliceSize();
  private readonly lastTick: number;
  private knownGateway: Gateway | undefined;
  private recent = '';
  private failure: TestFailure | null = null;
  private onEnd: (() => void) | null = null;
  private isEndAccepted = false;
  private isRunning = false;

  constructor(
    readonly machine: Machine,
    readonly options: TrialOptions,
  ) {
    this.lastTick = this.tickAfter(options.seconds);
    machine.on('notice', ({ message }) => this.notices.push(message));
    machine.on('reset', () => this.setEnd(null));
    for (const letter of SERIAL_LETTERS) {
      const print = this.printerTo(letter);
      machine.serial[letter].onData((bytes) => bytes.forEach((byte) => print(byte)));
    }
  }

  /** The last of what all ports have sent. */
  get output(): string {
    return this.recent.slice(-OUTPUT_KEPT);
  }

  /** The rest of the network. It is plugged in when it is first used. */
  get gateway(): Gateway {
    return (this.knownGateway ??= new Gateway(wireOf(this.machine, 'An HTTP request'), {
      onNotice: ({ message }) => this.notices.push(message),
    }));
  }

  transcript(port = this.options.console): Transcript {
    if (!this.transcripts.has(port)) this.transcripts.set(port, new Transcript());
    return this.transcripts.get(port)!;
  }

  /** For another source of output, whose bytes then count as that port's. */
  printerTo(port = this.options.console): (byte: number) => void {
    const listeners = this.options.failOn.map((text) => {
      const completes = textMatcher(text);
      return (byte: number): void => {
        if (completes(byte)) this.fail(new TestFailure(`the firmware sent ${JSON.stringify(text)}`));
      };
    });
    this.streams.push(listeners);
    return (byte) => {
      this.recent += this.transcript(port).add(byte);
      if (this.recent.length > 2 * OUTPUT_KEPT) this.recent = this.output;
      for (const listener of listeners) listener(byte);
    };
  }

  /** Calls back whenever any source of output has sent the text. */
  watchAllOutput(text: string, onSeen: () => void): void {
    for (const listeners of this.streams) {
      const completes = textMatcher(text);
      listeners.push((byte) => completes(byte) && onSeen());
    }
  }

  /** From a callback of the machine. The wait that is under way throws it. */
  fail(failure: TestFailure): void {
    this.failure ??= failure;
    this.interrupt();
  }

  /** From a callback of the machine, for a way to end that the machine does not know. */
  exit(status: number): void {
    this.setEnd({ status });
    this.interrupt();
  }

  async waitFor({ what, seconds, outlivesFirmware = false, watch }: Wait): Promise<void> {
    let isFound = false;
    const unwatch = watch(() => {
      isFound = true;
      this.interrupt();
    });
    const ownTick = seconds === undefined ? Infinity : this.tickAfter(seconds);
    try {
      await this.runTo(
        ownTick,
        () => isFound || (this.end !== null && (!outlivesFirmware || this.hasFailed)),
      );
    } finally {
      unwatch();
    }
    if (isFound) return;
    const waiting = `waiting for ${typeof what === 'string' ? what : what()}`;
    if (this.end) throw new TestFailure(`the firmware ${endText(this.end)}, while the test was ${waiting}`);
    throw new TestFailure(
      `${ownTick < this.lastTick ? `timed out after ${secondsText(seconds!)}` : this.timeUp}, ${waiting}`,
    );
  }

  async waitForEnd(seconds?: number): Promise<FirmwareEnd> {
    await this.waitFor({
      what: 'the firmware to exit',
      seconds,
      watch: (found) => {
        if (this.end) found();
        this.onEnd = found;
        return () => (this.onEnd = null);
      },
    });
    return this.end!;
  }

  /** Firmware that has ended well leaves the board on, and time passes all the same. */
  async delay(seconds: number): Promise<void> {
    const tick = this.tickAfter(seconds);
    await this.runTo(tick, () => this.hasFailed);
    if (this.hasFailed) throw new TestFailure(`the firmware ${endText(this.end!)}`);
    if (tick > this.lastTick) throw new TestFailure(this.timeUp);
  }

  reset(): void {
    this.setEnd(null);
    this.machine.reset();
  }

  throwFailure(): void {
    if (this.failure) throw this.failure;
  }

  /** A step has asked for this very status, so it fails no later one. */
  acceptEnd(): void {
    this.isEndAccepted = true;
  }

  private get hasFailed(): boolean {
    return this.end !== null && this.end !== 'halted' && this.end.status !== 0 && !this.isEndAccepted;
  }

  private get timeUp(): string {
    return `reached the limit of ${secondsText(this.options.seconds)} of emulated time`;
  }

  private setEnd(end: FirmwareEnd | null): void {
    this.end = end;
    this.isEndAccepted = false;
    systemOf(this.machine).stayOn = end !== null;
    if (end) this.onEnd?.();
  }

  private interrupt(): void {
    if (this.isRunning) this.machine.stop();
  }

  /** In whole ticks, so that where the slices fall cannot change the rounding. */
  private tickAfter(seconds: number): number {
    const { scheduler } = systemOf(this.machine).context;
    return scheduler.now + Math.round(seconds * scheduler.main.hz);
  }

  private async runTo(tick: number, isDone: () => boolean): Promise<void> {
    const { scheduler } = systemOf(this.machine).context;
    const last = Math.min(tick, this.lastTick);
    while (!this.failure && !isDone() && scheduler.now < last) {
      const { reason, exitCode, message } = this.runSlice((last - scheduler.now) / scheduler.main.hz);
      if (reason === 'fault') this.fail(new TestFailure(message!));
      else if (reason === 'exited') this.setEnd({ status: exitCode! });
      else if (reason === 'halted') this.setEnd('halted');
      else if (reason === 'limit') await this.options.pause();
    }
    this.throwFailure();
  }

  private runSlice(seconds: number): Stop {
    const [startCycles, startTime] = [this.machine.cycles, performance.now()];
    this.isRunning = true;
    try {
      return this.machine.run({ seconds, cycles: this.size.cycles });
    } finally {
      this.isRunning = false;
      this.size.adapt(this.machine.cycles - startCycles, performance.now() - startTime);
    }
  }
}
