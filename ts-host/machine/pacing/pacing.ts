// Shares the thread with the event loop, at full speed or in real time.
import type { RealTime } from './real-time';

/** In emulated time: short enough on the slowest engine, and long enough to cost nothing on the fastest. */
const SLICE_SECONDS = 0.01;
/** How long the event loop may be kept waiting. */
const TURN_MS = 8;
const ON_TIME_SECONDS = 0.001;
const REALTIME_SLEEP_MS = 4;

/** Runs for about that much emulated time. False when the run is over. */
export type RunSlice = (seconds: number) => boolean;

/** Browsers delay nested timers by 4 ms, and those of a background tab by a second. They delay no message. */
export function nextTurn(): Promise<unknown> {
  if (typeof setImmediate === 'function') return new Promise((resolve) => setImmediate(resolve));
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

export const sleep = (milliseconds: number): Promise<unknown> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function runAtFullSpeed(runSlice: RunSlice): Promise<void> {
  for (;;) {
    const turnEnds = performance.now() + TURN_MS;
    do if (!runSlice(SLICE_SECONDS)) return;
    while (performance.now() < turnEnds);
    await nextTurn();
  }
}

export async function runInRealTime(runSlice: RunSlice, clock: RealTime): Promise<void> {
  for (;;) {
    const turnEnds = performance.now() + TURN_MS;
    do if (!runSlice(Math.max(0, Math.min(SLICE_SECONDS, clock.lag)))) return;
    while (clock.lag > ON_TIME_SECONDS && performance.now() < turnEnds);
    await (clock.lag > ON_TIME_SECONDS ? nextTurn() : sleep(REALTIME_SLEEP_MS));
  }
}
