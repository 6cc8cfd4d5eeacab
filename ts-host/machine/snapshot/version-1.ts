// Version 1 knew no parts. All that it lacks starts as it was at power-on.
import type { System } from '../system';
import { hardwareOf, type MachineState } from './state';

const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** Gives `old` the keys that it lacks, at any depth. A list keeps its length. */
function fillIn(old: unknown, fresh: unknown): void {
  if (!isContainer(old) || !isContainer(fresh)) return;
  for (const key of Object.keys(fresh)) {
    if (key in old) fillIn(old[key], fresh[key]);
    else if (!Array.isArray(old)) old[key] = fresh[key];
  }
}

export function fromVersion1(system: System, state: MachineState): MachineState {
  fillIn(state.units, system.context.statesAtPowerOn());
  return { ...state, hardware: { ...state.hardware, parts: hardwareOf(system).parts } };
}
