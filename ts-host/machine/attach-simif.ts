import { version } from '../../package.json';
import { refuse, requireFunction, requireInteger, requireOptions } from '../common/arguments';
import { guarded } from '../chip/listeners';
import { askDevice, noteRewiring } from '../chip/outside';
import { hex } from '../common/hex';
import { type Machine, systemOf } from './machine';
import { Simif, type SimifHost } from '../parts/simif/simif';
import type { System } from './system';

export interface SimifOptions {
  /** Takes each byte that the firmware prints. */
  readonly print?: (byte: number) => void;
  /** What the firmware reads as its input file. */
  readonly input?: Uint8Array;
  /** Takes each byte that the firmware writes to its output file. */
  readonly write?: (byte: number) => void;
}

/** Puts ucsim's simulator interface at a memory address, in place of any other. Its stop command stops the run. */
export function attachSimif(machine: Machine, address: number, options: SimifOptions = {}): void {
  const system = systemOf(machine);
  requireInteger(address, 'address', 0, 0xffff);
  requireOptions(options, 'options', ['print', 'input', 'write']);
  const { print = (): void => {}, write = (): void => {}, input } = options;
  requireFunction(print, 'print');
  requireFunction(write, 'write');
  if (input !== undefined && !(input instanceof Uint8Array)) refuse('input', 'a Uint8Array', input);

  // A debugger's replay runs the interface again, and stops again, but calls none of the user's code.
  const outside =
    (call: (byte: number) => void) =>
    (byte: number): void =>
      void askDevice(system, () => (guarded(system, () => call(byte), undefined), 0));
  const stop = (): void => machine.stop();
  plugSimif(system, address, { input, print: outside(print), writeOutput: outside(write), stop });
}

/** As a unit it is in snapshots, under a name by which one of a machine that has it elsewhere is refused. */
export function plugSimif(system: System, address: number, host: Omit<SimifHost, 'version'>): void {
  const { context, memory } = system;
  noteRewiring(system);
  for (const [name, unit] of context.units) if (unit instanceof Simif) context.units.delete(name);
  const simif = context.add(`simif at ${hex(address, 4)}`, new Simif({ ...host, version }));
  memory.attachPort(address, simif);
}
