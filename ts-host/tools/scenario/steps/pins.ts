import { type Drive, PIN_NAMES } from '../../../chip/pin';
import { refuse } from '../../../common/arguments';
import type { Field } from '../../../parts/fields';
import { record, spellings, timeout } from '../fields';
import { TestFailure } from '../trial';
import { stepType } from './step-type';

const LEVELS = new Map<string | number | boolean, boolean>([
  [0, false],
  [1, true],
  [false, false],
  [true, true],
  ['low', false],
  ['high', true],
]);

const pin: Field<(typeof PIN_NAMES)[number]> = {
  check: (value, name) =>
    PIN_NAMES.find((each) => each === value) ?? refuse(name, 'a pin such as PB2 or SMODE0', value),
  schema: { description: 'A pin of the chip.', enum: PIN_NAMES },
};
const value = spellings('The level.', LEVELS);
const levelText = (level: boolean): string => (level ? 'high' : 'low');

export const setPin = stepType(
  record('Drives a pin from outside.', {
    pin,
    value: spellings(
      'The level, or float to let go.',
      new Map<string | number | boolean, Drive>([...LEVELS, ['float', null]]),
    ),
  }),
  ({ pin, value }, { machine }) =>
    () =>
      machine.pins[pin].drive(value),
);

export const expectPin = stepType(
  record('Fails unless the pin is at this level now.', { pin, value }),
  ({ pin, value }, { machine }) =>
    () => {
      if (machine.pins[pin].level !== value)
        throw new TestFailure(`${pin} is ${levelText(!value)}, not ${levelText(value)}`);
    },
);

export const waitPin = stepType(
  record('Runs until the pin is at this level, which it may be already.', { pin, value, timeout }),
  ({ pin, value, timeout }, trial) =>
    () =>
      trial.waitFor({
        what: `${pin} to go ${levelText(value)}`,
        seconds: timeout,
        outlivesFirmware: true,
        watch(found) {
          const watched = trial.machine.pins[pin];
          if (watched.level === value) found();
          return watched.onChange(found);
        },
      }),
);
