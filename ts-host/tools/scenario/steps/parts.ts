import { refuse } from '../../../common/arguments';
import { InputError } from '../../../common/errors';
import { systemOf } from '../../../machine/machine';
import { type Field, optional, type ValuesOf } from '../../../parts/fields';
import type { PartValue } from '../../../parts/part';
import type { FittedPart } from '../../../parts/wiring/fitted-parts';
import { needing, number, record, timeout, within, words } from '../fields';
import { TestFailure, type Trial } from '../trial';
import { stepType } from './step-type';

/** A reading tells nobody when it changes, so a wait looks this often. */
const POLL_SECONDS = 0.001;

export const partId = words("The part's name on the board, such as DS1.");
const scalar: Field<boolean | number | string> = {
  check: (value, name) =>
    typeof value === 'boolean' || typeof value === 'number' || typeof value === 'string'
      ? value
      : refuse(name, 'a number, a text, true or false', value),
  schema: {
    description: '1 and 0 may stand for true and false.',
    anyOf: ['boolean', 'number', 'string'].map((type) => ({ type })),
  },
};
const asBoolean = (value: PartValue): PartValue => (value === 1 || value === 0 ? value === 1 : value);

function unknown(key: string, what: string, known: readonly string[]): never {
  return within(key, () => {
    throw new InputError(`${what}; it has ${known.join(', ') || 'none'}`);
  });
}

export function findPart({ machine }: Trial, name: string): FittedPart {
  const { all } = systemOf(machine).parts;
  const names = all.map((part) => part.name);
  return (
    all[names.indexOf(name)] ?? unknown('part-id', `the board has no part ${JSON.stringify(name)}`, names)
  );
}

export const setControl = stepType(
  record("Sets a part's control, such as a button's pressed.", {
    'part-id': partId,
    control: words("The control's name."),
    value: scalar,
  }),
  ({ 'part-id': name, control, value }, trial) => {
    const fitted = findPart(trial, name);
    if (!fitted.controls.includes(control))
      unknown('control', `${name} has no control ${JSON.stringify(control)}`, fitted.controls);
    const { field } = fitted.part.controls![control];
    const given = field.schema.type === 'boolean' ? asBoolean(value) : value;
    within('value', () => field.check(given, 'value'));
    return () => trial.machine.parts[name].set(control, given);
  },
);

const READING = {
  'part-id': partId,
  reading: words("The reading's name."),
  value: optional(scalar),
  contains: optional(words('Text that it must have in it.')),
  min: optional(number('The least that it may be.')),
  max: optional(number('The most that it may be.')),
};
const DEMANDS = ['value', 'contains', 'min', 'max'] as const;

interface Comparison {
  holds(): boolean;
  /** What is wanted, and what there is now. */
  describe(): string;
}

function compare(step: ValuesOf<typeof READING>, trial: Trial): Comparison {
  const { 'part-id': name, reading, contains, min, max } = step;
  const part = findPart(trial, name);
  if (!part.readings.includes(reading))
    unknown('reading', `${name} has no reading ${JSON.stringify(reading)}`, part.readings);
  const kind = typeof part.get(reading);
  const value = kind === 'boolean' && step.value !== undefined ? asBoolean(step.value) : step.value;
  const demands = Object.entries({ value, contains, min, max }).filter(([, each]) => each !== undefined);
  for (const [key, each] of demands)
    within(key, () => {
      const holds = kind === 'object' ? 'bytes' : `a ${kind}`;
      if (typeof each !== kind)
        throw new InputError(
          `${name}'s ${reading} is ${holds}, so ${key} ${JSON.stringify(each)} cannot apply`,
        );
    });
  const wording: Record<string, string> = {
    value: 'be',
    contains: 'contain',
    min: 'be at least',
    max: 'be at most',
  };
  const wanted = demands.map(([key, each]) => `${wording[key]} ${JSON.stringify(each)}`).join(' and ');
  return {
    holds() {
      const now = part.get(reading);
      if (value !== undefined && now !== value) return false;
      if (typeof now === 'number') return now >= (min ?? now) && now <= (max ?? now);
      return contains === undefined || String(now).includes(contains);
    },
    describe: () => `${name}'s ${reading} to ${wanted}, but it is ${JSON.stringify(part.get(reading))}`,
  };
}

export const expectReading = stepType(
  needing('any', DEMANDS, record("Fails unless a part's reading is so now.", READING)),
  (step, trial) => {
    const { holds, describe } = compare(step, trial);
    return () => {
      if (!holds()) throw new TestFailure(`expected ${describe()}`);
    };
  },
);

export const waitReading = stepType(
  needing(
    'any',
    DEMANDS,
    record("Runs until a part's reading is so. It looks every millisecond.", { ...READING, timeout }),
  ),
  (step, trial) => {
    const { holds, describe } = compare(step, trial);
    const watch = (found: () => void): (() => void) => {
      let cancel = (): void => {};
      const look = (): void =>
        holds() ? found() : void (cancel = trial.machine.schedule(POLL_SECONDS, look));
      look();
      return () => cancel();
    };
    return () => trial.waitFor({ what: describe, seconds: step.timeout, outlivesFirmware: true, watch });
  },
);
