import type { Cable } from '../../machine/cable';
import { RealTime } from '../../machine/pacing/real-time';
import type { RunFlags } from './flags';
import type { RunSession } from './session';

/** How long the board sleeps, in milliseconds: briefly while a client may be waiting for its answer. */
const NAP = { talking: 1, quiet: 20 };
const TALK_ENDS_AFTER_MS = 500;
/** The most emulated time in one slice. */
const SLICE_SECONDS = 0.01;

/**
 * A flasher waits in wall time, and cannot tell when a socket or a pty has drained. So the board keeps to real
 * time, in which its watchdog is fair, but hurries while a cable has bytes for it.
 */
function pace(session: RunSession, cables: readonly Cable[]): void {
  const { machine } = session;
  const clock = new RealTime(machine);
  let lastWork = -Infinity;
  let hurrying = false;
  let wake = (): void => {};
  for (const cable of cables) {
    cable.onWork = () => {
      // A client that waits for its bytes to drain must hear of it before the firmware's answer.
      session.endSlice();
      wake();
    };
  }

  const advance = (): void => {
    if (hurrying) clock.restart();
    hurrying = cables.filter((cable) => cable.advance()).length > 0;
    if (hurrying) lastWork = performance.now();
  };

  session.use({
    start: () => clock.restart(),
    wait() {
      advance();
      if (hurrying || clock.lag > SLICE_SECONDS) return undefined;
      return new Promise((resolve) => {
        const timer = setTimeout(
          resolve,
          performance.now() - lastWork < TALK_ENDS_AFTER_MS ? NAP.talking : NAP.quiet,
        );
        wake = () => resolve(clearTimeout(timer));
      });
    },
    limit(slice) {
      slice.seconds = Math.min(slice.seconds, hurrying ? SLICE_SECONDS : Math.max(0, clock.lag));
    },
  });
}

export function driveCables(session: RunSession, cables: readonly Cable[], { realtime }: RunFlags): void {
  // --realtime sets the pace by itself, and never hurries.
  if (realtime) session.use({ afterSlice: () => cables.forEach((cable) => cable.advance()) });
  else pace(session, cables);
}
