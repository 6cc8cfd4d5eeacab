import type { Field } from '../../../parts/fields';
import type { Trial } from '../trial';

/** It throws a TestFailure if the firmware fails it. */
export type Action = () => void | Promise<void>;

/** The files that steps name. A path starts from the scenario's folder. */
export interface StepFiles {
  read(path: string): Promise<Uint8Array>;
  write(path: string, bytes: Uint8Array): void;
  areSame(path: string, other: string): boolean;
}

export interface StepType<T = unknown> {
  readonly field: Field<T>;
  /** Called for every step before the first is taken, so that an InputError comes before any run. */
  prepare(value: T, trial: Trial, files: StepFiles): Action | Promise<Action>;
}

/** Infers the value's type from its field. */
export const stepType = <T>(field: Field<T>, prepare: StepType<T>['prepare']): StepType<T> => ({
  field,
  prepare,
});
