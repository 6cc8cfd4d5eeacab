import { SERIAL_LETTERS } from '../../../chip/peripherals/serial/config';
import { choice, optional } from '../../../common/fields';
import { mapping, needing, shortFor } from '../../../common/nested-fields';
import type { TestFailure } from '../../harness/failure';
import type { Wanted } from '../../harness/output/search';
import type { Stream } from '../../harness/output/stream';
import type { Trial, Wait } from '../../harness/trial';
import { AWAITED, AWAITED_KEYS, data, TIMES, timesOf, wantedBy } from './fields';
import { stepType } from './step-type';

const port = optional(choice('The serial port. Default: the console.', SERIAL_LETTERS));

export const outputWait = (trial: Trial, stream: Stream, wanted: Wanted, where = ''): Wait => ({
  what: wanted.name + where,
  isBinary: wanted.isBinary,
  watch: (found) => stream.await(wanted, found, (failure) => trial.fail(failure as TestFailure)),
});

export const waitSerial = stepType(
  shortFor(
    'text',
    data,
    needing(
      'one',
      AWAITED_KEYS,
      mapping('Runs until the output since the last match has this.', { ...AWAITED, port, ...TIMES }),
    ),
  ),
  (step, { trial, transcript }) => {
    const stream = transcript.streamOf(step.port);
    const wait = {
      ...outputWait(trial, stream, wantedBy(step), step.port && ` on port ${step.port}`),
      ...timesOf(step),
    };
    return () => wait;
  },
);

export const writeSerial = stepType(
  shortFor(
    'data',
    data,
    mapping('Queues input, which arrives at the baud rate during later steps.', { data, port }),
  ),
  ({ data, port }, { machine, transcript }) =>
    () =>
      machine.serial[port ?? transcript.console].write(data),
);
