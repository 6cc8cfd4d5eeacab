import { buildMachine, type MachineOptions } from '../machine/create-machine';
import type { Machine } from '../machine/machine';
import type { Tuning } from '../machine/run/engines';

/** Every block is decoded when first seen, and compiled at the next slice. */
const EAGER: Tuning = { translateAfter: 0, hotAfter: 1, warmUpInstructions: 0 };

/** For tests and the bench: a machine whose `jit` compiles at once. */
export function createEagerMachine(options: MachineOptions, tuning: Partial<Tuning> = {}): Promise<Machine> {
  return buildMachine(options, { ...EAGER, ...tuning });
}
