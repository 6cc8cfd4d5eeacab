import { duration, integer, optional } from '../../../common/fields';
import { mapping, shortFor } from '../../../common/nested-fields';
import type { Action } from '../../harness/trial';
import { exitWith } from './endings';
import { TIMES, timesOf } from './fields';
import { stepType } from './step-type';

export const pause =
  (seconds: number): Action =>
  () => ({ what: 'time to pass', timeout: seconds });

export const delay = stepType(duration('Lets this much emulated time pass.'), pause);

const status = integer("The exit status: main's result.", 0, 255);

export const waitExit = stepType(
  shortFor(
    'status',
    status,
    mapping('Runs until the firmware exits.', { status: optional(status, 0), ...TIMES }),
  ),
  (step, { trial }) => {
    const times = timesOf(step);
    return () => ({ ...exitWith(trial, step.status), ...times });
  },
);
