import type { Field } from '../../../parts/fields';
import type { Trial } from '../trial';

/** It throws a TestFailure if the firmware fails it. */
export type Action = () => void | Promise<void>;

export interface StepType<T = unknown> {
  readonly field: Field<T>;
  /** Called for every step before the first is taken, so that an InputError comes before any run. */
  prepare(value: T, trial: Trial): Action;
}

/** Infers the value's type from its field. */
export const stepType = <T>(field: Field<T>, prepare: StepType<T>['prepare']): StepType<T> => ({
  field,
  prepare,
});
