import { ClientPacing } from './client-pacing';
import type { RunSession } from './session';

/** Of emulated time. A board that takes longer to come up may never do so. */
export const LONGEST_HURRY = 30;

/** The board hurries until it is up. Returns what to call on any traffic. */
export function paceForClients(session: RunSession, isUp: () => boolean): () => void {
  const { machine } = session;
  const hurryEnds = machine.seconds + LONGEST_HURRY;
  let isStarting = true;
  const pacing = new ClientPacing(session, () => (isStarting &&= !isUp() && machine.seconds < hurryEnds));
  return () => {
    pacing.noteTalk();
    pacing.wake();
  };
}
