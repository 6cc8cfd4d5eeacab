import type { Cable } from '../../machine/cable';
import { ClientPacing } from './client-pacing';
import type { Options } from '../../tools/harness/options';
import type { RunSession } from './session';

/**
 * A flasher waits in wall time, and cannot tell when a socket or a pty has drained. So the board keeps to real
 * time, in which its watchdog is fair, but hurries while a cable has bytes for it.
 */
function pace(session: RunSession, cables: readonly Cable[]): void {
  const pacing = new ClientPacing(session, () => {
    const hasWork = cables.filter((cable) => cable.advance()).length > 0;
    if (hasWork) pacing.noteTalk();
    return hasWork;
  });
  for (const cable of cables) {
    cable.onWork = () => {
      // A client that waits for its bytes to drain must hear of it before the firmware's answer.
      session.endSlice();
      pacing.wake();
    };
  }
}

export function driveCables(session: RunSession, cables: readonly Cable[], { realtime }: Options): void {
  // --realtime sets the pace by itself, and never hurries.
  if (realtime) session.use({ afterSlice: () => cables.forEach((cable) => cable.advance()) });
  else pace(session, cables);
}
