/** An Ethernet socket. A frame runs from the destination address on, and has no CRC. */
export interface FramePort {
  /** Returns the function that removes the listener. */
  onFrame(listener: (frame: Uint8Array) => void): () => void;
  write(frame: Uint8Array): void;
}

/** Calls back once, after that much emulated time. Returns the function that cancels it. */
export type Schedule = (seconds: number, callback: () => void) => () => void;

/** All that the network knows of a board. */
export interface Wire extends FramePort {
  readonly schedule: Schedule;
  /** The contents of its memory chips, in which an address that it never announces may be found. */
  memories?(): readonly Uint8Array[];
}

/** One callback that can be set again and again. Nothing here reads the time, which a snapshot can turn back. */
export class Timer {
  private cancel: (() => void) | null = null;
  private readonly ring: () => void;

  constructor(
    private readonly schedule: Schedule,
    callback: () => void,
  ) {
    this.ring = () => {
      this.cancel = null;
      callback();
    };
  }

  get isSet(): boolean {
    return this.cancel !== null;
  }

  /** Replaces any earlier setting. */
  start(seconds: number): void {
    this.cancel?.();
    this.cancel = this.schedule(seconds, this.ring);
  }

  stop(): void {
    this.cancel?.();
    this.cancel = null;
  }
}
