import { RealTime } from '../../machine/pacing/real-time';
import type { RunSession } from './session';

/** How long the board sleeps, in milliseconds: briefly while a client may be waiting for its answer. */
const NAP = { talking: 1, quiet: 20 };
const TALK_ENDS_AFTER_MS = 500;
/** The most emulated time in one slice. */
const SLICE_SECONDS = 0.01;

/** Clients wait in wall time, so the board keeps to it, but for the slices before which `mayHurry` says yes. */
export class ClientPacing {
  private lastTalk = -Infinity;
  private endNap = (): void => {};

  constructor(session: RunSession, mayHurry: () => boolean) {
    const clock = new RealTime(session.machine);
    let hurrying = true;
    session.use({
      wait: () => {
        if (hurrying) clock.restart();
        hurrying = mayHurry();
        return hurrying || clock.lag > SLICE_SECONDS ? undefined : this.nap();
      },
      limit(slice) {
        slice.seconds = Math.min(slice.seconds, hurrying ? SLICE_SECONDS : Math.max(0, clock.lag));
      },
    });
  }

  /** Keeps the naps short for a while. */
  noteTalk(): void {
    this.lastTalk = performance.now();
  }

  wake(): void {
    this.endNap();
  }

  private nap(): Promise<void> {
    const isTalking = performance.now() - this.lastTalk < TALK_ENDS_AFTER_MS;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, isTalking ? NAP.talking : NAP.quiet);
      this.endNap = () => resolve(clearTimeout(timer));
    });
  }
}
