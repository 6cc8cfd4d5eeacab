// The package's main entry outside Node. It imports nothing from Node.
import { browserCompiler } from '../browser/compiler';
import { buildMachine, type MachineOptions } from '../machine/create-machine';
import type { Machine } from '../machine/machine';

export * from './api';

/** Makes a machine at power-on reset. */
export function createMachine(options: MachineOptions = {}): Promise<Machine> {
  return buildMachine(options, browserCompiler);
}
