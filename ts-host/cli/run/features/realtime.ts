import { setTimeout as sleep } from 'node:timers/promises';
import type { Options } from '../../../tools/harness/options';
import { RealTime } from '../../../machine/pacing/real-time';
import { tell } from '../../messages';
import type { RunSession } from '../session';

/** The most that the board runs behind the wall clock. Shorter would cost an idle board more CPU. */
const STEP_SECONDS = 0.02;
/** Time lost beyond this, to a slow host or a suspended process, is not made up in a burst. */
const MAX_LAG_SECONDS = 1;

export function attachRealtime(session: RunSession, { realtime, maxTime = Infinity }: Options): void {
  if (!realtime) return;
  const { machine } = session;
  const lastSecond = machine.seconds + maxTime;
  let started = false;
  let warned = false;
  const clock = new RealTime(machine, {
    maxLagSeconds: MAX_LAG_SECONDS,
    onFallBehind() {
      if (!warned) tell('the board has fallen behind real time');
      warned = true;
      clock.restart();
    },
  });

  session.use({
    wait() {
      if (!started) return undefined;
      const step = Math.min(STEP_SECONDS, lastSecond - machine.seconds);
      return clock.lag < step / 2 ? sleep(Math.ceil(1000 * step)) : undefined;
    },
    limit(slice) {
      started = true;
      slice.seconds = Math.min(slice.seconds, Math.max(0, clock.lag));
    },
  });
}
