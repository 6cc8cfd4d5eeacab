import { choice, integer, optional } from '../../../parts/fields';
import { duration, record, shortFor, timeout } from '../fields';
import { endText, TestFailure, type Trial } from '../trial';
import { stepType } from './step-type';

export const delay = stepType(
  duration('Lets this much emulated time pass.'),
  (seconds, trial) => () => trial.delay(seconds),
);

export async function expectExit(trial: Trial, status: number, seconds?: number): Promise<void> {
  const end = await trial.waitForEnd(seconds);
  if (end === 'halted' || end.status !== status)
    throw new TestFailure(
      `the firmware ${endText(end)}${status === 0 ? '' : `, and ${status} was expected`}`,
    );
  trial.acceptEnd();
}

const status = integer("The exit status: main's result.", 0, 255);

export const waitExit = stepType(
  shortFor(
    'status',
    status,
    record('Runs until the firmware exits.', { status: optional(status, 0), timeout }),
  ),
  ({ status, timeout }, trial) =>
    () =>
      expectExit(trial, status, timeout),
);

export const reset = stepType(
  choice('Pulses /RESET. Memory and the real-time clock keep their contents.', ['pin']),
  (_, trial) => () => trial.reset(),
);
