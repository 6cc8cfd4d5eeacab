import type { Listeners } from '../../../chip/listeners';
import type { Field } from '../../../common/fields';
import type { Machine } from '../../../machine/machine';
import type { Gateway } from '../../../network/gateway/gateway';
import type { SymbolTable } from '../../debug/symbols';
import type { Transcript } from '../../harness/output/transcript';
import type { Remark } from '../../harness/remark';
import type { Action, Trial } from '../../harness/trial';

/** What a sweep of power cuts has found, and so which cut a run makes. */
export interface ChosenCut {
  /** From the start of the sweep's time. Default: at its end. */
  readonly seconds?: number;
  readonly seed?: number;
  readonly foundNoWrite?: boolean;
  /** How the steps failed in the sweep. */
  readonly failure?: string;
  readonly remarks?: readonly Remark[];
}

/** What steps work on. */
export interface Stage {
  readonly machine: Machine;
  readonly trial: Trial;
  readonly transcript: Transcript;
  /** Plugs it in, if it is not yet. `user` names what needs it. */
  gateway(user: string): Gateway;
  symbols(): { readonly table: SymbolTable; readonly doubt?: string };
  /** Takes what undoes a step's preparation, for when the steps are played again. */
  defer(takeDown: () => void): void;
  /** Takes what saves a step's memory of the run, and returns what brings that back. A sweep goes back so. */
  keep(save: () => () => void): void;
  readonly chosenCut: ChosenCut | undefined;
  /** Ends all talk with the board, for a cut of its power. */
  breakOff(): void;
  readonly onBreakOff: Listeners<void>;
}

/** The files that steps name. A path starts from the scenario's folder. */
export interface StepFiles {
  read(path: string): Uint8Array;
  write(path: string, bytes: Uint8Array): void;
  areSame(path: string, other: string): boolean;
}

export interface StepType<T = unknown> {
  readonly field: Field<T>;
  /**
   * Called for every step before the first is taken, so that an InputError comes before any run. An action may be
   * taken more than once, and a debugger takes one that waits again if its past is changed.
   */
  prepare(value: T, stage: Stage, files: StepFiles): Action | Action[];
}

/** Infers the value's type from its field. */
export const stepType = <T>(field: Field<T>, prepare: StepType<T>['prepare']): StepType<T> => ({
  field,
  prepare,
});

/** Gives what the steps on one stage share, which the first of them to be prepared makes. */
export function sharedOn<T>(make: (stage: Stage) => T): (stage: Stage) => T {
  const made = new WeakMap<Stage, T>();
  return (stage) => {
    if (!made.has(stage)) {
      made.set(stage, make(stage));
      stage.defer(() => made.delete(stage));
    }
    return made.get(stage)!;
  };
}
