import type { Drive, Pin } from '../../../chip/pin';
import { optional, spellings, words } from '../../../common/fields';
import { mapping } from '../../../common/nested-fields';
import { chipPin } from '../../../parts/fields';
import { TestFailure } from '../../harness/failure';
import type { Wait } from '../../harness/trial';
import { named, TIMES, timesOf } from './fields';
import { stepType } from './step-type';

const LEVELS = new Map<string | number | boolean, boolean>([
  [0, false],
  [1, true],
  [false, false],
  [true, true],
  ['low', false],
  ['high', true],
]);

const PIN = {
  pin: chipPin,
  'part-id': optional(words("Wokwi's name for the processor. It has no effect.")),
  value: spellings('The level.', LEVELS),
};
const levelText = (level: boolean): string => (level ? 'high' : 'low');

export const setPin = stepType(
  named(
    'pin',
    mapping('Drives a pin from outside.', {
      ...PIN,
      value: spellings(
        'The level, or float to let go.',
        new Map<string | number | boolean, Drive>([...LEVELS, ['float', null]]),
      ),
    }),
  ),
  ({ pin, value }, { machine }) =>
    () =>
      machine.pins[pin].drive(value),
);

export const expectPin = stepType(
  named('pin', mapping('Fails unless the pin is at this level now.', PIN)),
  ({ pin, value }, { machine }) =>
    () => {
      if (machine.pins[pin].level !== value)
        throw new TestFailure(`${pin} is ${levelText(!value)}, not ${levelText(value)}`);
    },
);

export const pinWait = (pin: Pin, level: boolean): Wait => ({
  what: `${pin.name} to go ${levelText(level)}`,
  watch(found) {
    if (pin.level === level) found();
    return pin.onChange(found);
  },
});

export const waitPin = stepType(
  named(
    'pin',
    mapping('Runs until the pin is at this level, which it may be already.', { ...PIN, ...TIMES }),
  ),
  (step, { machine }) => {
    const wait = { ...pinWait(machine.pins[step.pin], step.value), ...timesOf(step), outlivesFirmware: true };
    return () => wait;
  },
);
