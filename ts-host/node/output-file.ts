import { writeFileSync, writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, codeOf } from './system-error';

/** Past this, the writer is asked to pause. */
const FULL_BYTES = 1 << 20;
/** A full pipe is tried again at once at first, since its reader is usually at work, and then less often. */
const [EAGER_MS, PAUSE_MS] = [2, 5];

/** A file that a command writes as it goes. Only what a pipe or a terminal has no room for is kept here. */
export class OutputFile {
  private readonly backlog: Uint8Array[] = [];
  private backlogBytes = 0;
  private draining: Promise<void> | undefined;
  private failure: Error | undefined;

  /** With `onFull`, the descriptor is one that never blocks. */
  constructor(
    readonly path: string,
    private readonly descriptor: number,
    private readonly onFull?: () => void,
  ) {}

  write(data: string | Uint8Array): void {
    try {
      this.put(data);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Undefined if all has been written. */
  drained(): Promise<void> | undefined {
    if (this.backlog.length === 0) return undefined;
    return this.drain().catch((error: unknown) => Promise.reject(this.explain(error)));
  }

  /** Gives up what has not been written. */
  abandon(): void {
    this.backlog.length = this.backlogBytes = 0;
  }

  toStream(): Writable {
    return new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        try {
          this.put(chunk);
        } catch (error) {
          return done(error as Error);
        }
        if (this.backlog.length === 0) done();
        else this.drain().then(() => done(), done);
      },
    });
  }

  private put(data: string | Uint8Array): void {
    if (!this.onFull) return writeFileSync(this.descriptor, data);
    if (this.failure) throw this.failure;
    const bytes = Buffer.from(data);
    this.backlog.push(bytes);
    this.backlogBytes += bytes.length;
    this.send();
    if (this.backlogBytes > FULL_BYTES) this.onFull();
  }

  /** Returns whether the reader took anything. */
  private send(): boolean {
    const before = this.backlogBytes;
    try {
      while (this.backlog.length > 0) {
        const count = writeSync(this.descriptor, this.backlog[0]);
        this.backlogBytes -= count;
        if (count < this.backlog[0].length) this.backlog[0] = this.backlog[0].subarray(count);
        else this.backlog.shift();
      }
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') {
        this.abandon();
        throw (this.failure = error as Error);
      }
    }
    return this.backlogBytes < before;
  }

  private drain(): Promise<void> {
    const retry = async (): Promise<void> => {
      for (let progressAt = performance.now(); this.backlog.length > 0;) {
        await (performance.now() - progressAt < EAGER_MS ? new Promise(setImmediate) : sleep(PAUSE_MS));
        if (this.send()) progressAt = performance.now();
      }
    };
    return (this.draining ??= retry().finally(() => (this.draining = undefined)));
  }

  private explain(error: unknown): Error {
    return new Error(`cannot write ${this.path}: ${causeOf(error)}`);
  }
}
