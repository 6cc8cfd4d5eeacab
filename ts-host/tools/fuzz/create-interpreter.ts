import { createMachine, type MachineOptions } from '../../machine/create-machine';
import type { Machine } from '../../machine/machine';

export const createInterpreter = (options: MachineOptions = {}): Promise<Machine> =>
  createMachine({ engine: 'interpreter', stayOn: true, watchdog: false, ...options });
