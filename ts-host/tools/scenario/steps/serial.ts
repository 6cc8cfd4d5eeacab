import { SERIAL_LETTERS } from '../../../chip/peripherals/serial/config';
import { choice, type Field, integer, optional } from '../../../parts/fields';
import { needing, pattern, record, sequence, shortFor, timeout, words } from '../fields';
import { stepType } from './step-type';

const port = optional(choice("The serial port. Default: the scenario's.", SERIAL_LETTERS));
const awaited = words('The text to wait for.');

export const waitSerial = stepType(
  shortFor(
    'text',
    awaited,
    needing(
      'one',
      ['text', 'pattern'],
      record('Runs until the output since the last match has this.', {
        text: optional(awaited),
        pattern: optional(pattern('A JavaScript regular expression to wait for.')),
        port,
        timeout,
      }),
    ),
  ),
  ({ text, pattern, port, timeout }, trial) =>
    () =>
      trial.waitFor({
        what: (pattern ? `/${pattern.source}/` : JSON.stringify(text)) + (port ? ` on port ${port}` : ''),
        seconds: timeout,
        watch: (found) => trial.transcript(port).await(pattern ?? text!, found),
      }),
);

const [text, bytes] = [
  words('Text, which is sent as UTF-8.'),
  sequence('Bytes.', integer('A byte.', 0, 255)),
];
const data: Field<string | readonly number[]> = {
  check: (value, name) => (Array.isArray(value) ? bytes : text).check(value, name),
  schema: { anyOf: [text.schema, bytes.schema] },
};

export const writeSerial = stepType(
  shortFor(
    'data',
    data,
    record('Queues input, which arrives at the baud rate during later steps.', { data, port }),
  ),
  ({ data, port }, { machine, options }) =>
    () =>
      machine.serial[port ?? options.console].write(data),
);
