import { buildMachine, type MachineOptions } from '../machine/create-machine';
import type { Machine } from '../machine/machine';
import { nodeCompiler } from './compiler';

/** Makes a machine at power-on reset. */
export function createMachine(options: MachineOptions = {}): Promise<Machine> {
  return buildMachine(options, nodeCompiler);
}
