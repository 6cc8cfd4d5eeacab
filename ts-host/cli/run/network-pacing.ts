import { RealTime } from '../../machine/pacing/real-time';
import type { RunSession } from './session';

/** How long the board sleeps, in milliseconds: briefly while a client may be waiting for its answer. */
const NAP = { talking: 1, quiet: 20 };
const TALK_ENDS_AFTER_MS = 500;
const SLICE_SECONDS = 0.01;
/** Of emulated time. A board that takes longer to come up may never do so. */
export const LONGEST_HURRY = 30;

/** Clients wait in wall time, so the board keeps to it once it is up. Returns what to call on any traffic. */
export function paceForClients(session: RunSession, isUp: () => boolean): () => void {
  const { machine } = session;
  const clock = new RealTime(machine);
  const hurryEnds = machine.seconds + LONGEST_HURRY;
  let hurrying = true;
  let lastTraffic = -Infinity;
  let wake = (): void => {};

  session.use({
    wait() {
      if (hurrying) clock.restart();
      hurrying &&= !isUp() && machine.seconds < hurryEnds;
      if (hurrying || clock.lag > SLICE_SECONDS) return undefined;
      return new Promise((resolve) => {
        const isTalking = performance.now() - lastTraffic < TALK_ENDS_AFTER_MS;
        const timer = setTimeout(resolve, isTalking ? NAP.talking : NAP.quiet);
        wake = () => resolve(clearTimeout(timer));
      });
    },
    limit(slice) {
      slice.seconds = Math.min(slice.seconds, hurrying ? SLICE_SECONDS : Math.max(0, clock.lag));
    },
  });
  return () => {
    lastTraffic = performance.now();
    wake();
  };
}
