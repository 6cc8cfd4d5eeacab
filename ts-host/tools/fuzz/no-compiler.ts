import type { Compiler } from '../../../translator/jit/compiler';
import { buildMachine, type MachineOptions } from '../../machine/create-machine';
import type { Machine } from '../../machine/machine';

/** For machines that only interpret, and so need not wait for binaryen to load. */
export const NO_COMPILER: Compiler = {
  submit: (_, done) => done({ error: 'This machine has no compiler' }),
  poll: () => {},
};

export const createInterpreter = (options: MachineOptions = {}): Promise<Machine> =>
  buildMachine({ engine: 'interpreter', stayOn: true, watchdog: false, ...options }, NO_COMPILER);
