import type { Readable } from 'node:stream';
import type { SerialPort } from '../../chip/peripherals/serial/types';
import type { Patience } from './endpoint';

/**
 * Moves a stream into a port a chunk at a time, so memory stays bounded. While it has patience it keeps a chunk
 * in reserve, and the port never runs dry: each byte's clock is then independent of the host's timing.
 */
export class InputFeed {
  private reserve: Uint8Array | undefined;
  private started = false;
  private wake = (): void => {};

  /** `endSlice` should make the run call `ready` before it goes on. */
  constructor(
    private readonly port: Pick<SerialPort, 'write' | 'onDrain' | 'queuedBytes'>,
    private readonly source: Readable,
    private patience: Patience | undefined,
    endSlice: () => void,
  ) {
    source.on('data', (chunk: Buffer) => {
      this.started = true;
      this.reserve = chunk;
      source.pause();
      if (port.queuedBytes === 0) this.feed();
      this.wake();
    });
    source.on('end', () => this.stopWaiting()).on('error', () => this.stopWaiting());
    port.onDrain(() => {
      if (this.reserve === undefined) return;
      this.feed();
      endSlice();
    });
  }

  /** Resolves when the next chunk is in reserve, or the input has ended, or it has kept us waiting once. */
  async ready(): Promise<void> {
    while (this.patience && this.reserve === undefined) {
      const limit = this.started ? this.patience.later : this.patience.first;
      let timer: NodeJS.Timeout | undefined;
      const arrived = await new Promise<boolean>((resolve) => {
        this.wake = () => resolve(true);
        // Timers run before I/O does, so input that is already there gets one more turn.
        if (limit < Infinity) timer = setTimeout(() => setImmediate(resolve, false), limit);
      });
      clearTimeout(timer);
      if (!arrived) this.stopWaiting();
    }
  }

  private feed(): void {
    const chunk = this.reserve!;
    this.reserve = undefined;
    this.source.resume();
    this.port.write(chunk);
  }

  private stopWaiting(): void {
    this.patience = undefined;
    this.wake();
  }
}
