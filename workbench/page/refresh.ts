// The page asks for each view when it has finished with the last, so the worker can never get ahead of it.
import { batch, effect } from '@preact/signals';
import type { View } from '../protocol';
import { call } from './emulator';
import { showNetwork } from './network';
import { withUnchangedKept } from './part-values';
import * as state from './state';
import { showOutput } from './terminals';

/** Each view takes a little of the worker's time. */
const VIEW_MS = { 'real-time': 40, full: 100 };
const DETAILS_MS = 250;

let busy = false;
let wanted = false;
let timer: ReturnType<typeof setTimeout> | undefined;
let detailsAt = 0;
let detailsCycles = -1;

function show(view: View): void {
  const { status, details } = view;
  if (details) {
    if (status.running) state.earlierDetails.value = null;
    else if (status.cycles !== detailsCycles) state.earlierDetails.value = state.details.value;
    state.details.value = details;
    [detailsAt, detailsCycles] = [performance.now(), status.cycles];
  }
  state.status.value = status;
  state.plot.value = view.plot;
  state.pins.value = view.pins;
  state.partValues.value = withUnchangedKept(state.partValues.value, view.parts);
  showNetwork(view.network);
  if (!view.network && state.consoleTab.value.length > 1) state.consoleTab.value = 'A';
  for (const text of view.messages) state.tell('notice', text);
}

async function look(withDetails: boolean): Promise<void> {
  clearTimeout(timer);
  [busy, wanted] = [true, false];
  try {
    const view = await call('look', state.timeWindow.peek(), withDetails ? state.focus.peek() : undefined);
    batch(() => show(view));
    await showOutput(view.serial);
    if (view.status.running)
      timer = setTimeout(
        () => void look(performance.now() - detailsAt >= DETAILS_MS),
        VIEW_MS[state.settings.peek().speed],
      );
    else wanted ||= !withDetails;
  } catch (error) {
    state.tell('error', (error as Error).message);
  }
  busy = false;
  if (wanted) refresh();
}

/** Brings every panel up to date, and keeps it so while the board runs. */
export function refresh(): void {
  if (busy) wanted = true;
  else if (state.program.peek()) void look(true);
}

/** Does what the person asked for, and shows the result or why there is none. */
export async function attempt(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    state.tell('error', (error as Error).message);
  }
  refresh();
}

effect(() => {
  void [state.focus.value, state.timeWindow.value];
  refresh();
});
