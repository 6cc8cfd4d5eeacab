// Which stretch of time the analyser shows.
import type { TimeWindow } from '../../../protocol';
import { status, timeWindow } from '../../state';

/** 1 µs to 50 s. */
export const SPANS = [-6, -5, -4, -3, -2, -1, 0, 1].flatMap((power) =>
  [1, 2, 5].map((step) => Number(`${step}e${power}`)),
);

export function look(change: Partial<TimeWindow>): void {
  timeWindow.value = { ...timeWindow.peek(), ...change };
}

/** Moves the window's end by that share of its span. Reaching the present follows it again. */
export function pan(share: number, span = timeWindow.value.span): void {
  const now = status.value?.seconds ?? 0;
  const end = Math.max(0, (timeWindow.value.end ?? now) + share * timeWindow.value.span);
  look({ span, end: end >= now ? null : end });
}

/** Keeps the time that is `fromEnd` of the width before the end where it is. */
export function zoom(step: number, fromEnd = 0): void {
  const { span } = timeWindow.value;
  const next = SPANS[SPANS.indexOf(span) + step];
  if (next) pan(fromEnd * (next / span - 1), next);
}

/** Puts that stretch in the middle, as large as it fits. */
export function frame({ start, end }: { start: number; end: number }): void {
  const span = SPANS.find((each) => each >= 1.05 * (end - start)) ?? SPANS.at(-1)!;
  look({ span, end: (start + end + span) / 2 });
}
