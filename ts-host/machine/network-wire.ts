import { InputError } from '../common/errors';
import type { Wire } from '../network/wire';
import type { EthernetPort } from '../parts/ethernet/cable';
import { type Machine, systemOf } from './machine';

/** `user` names what needs it, for the error. */
export function requireEthernet(machine: Machine, user: string): EthernetPort {
  if (machine.ethernet) return machine.ethernet;
  const { name } = systemOf(machine).config.board;
  throw new InputError(`${user} needs a board with Ethernet, such as rcm3700, and ${name} has none`);
}

/** A machine as the network sees it. */
export function wireOf(machine: Machine, user: string): Wire {
  const port = requireEthernet(machine, user);
  return {
    onFrame: (listener) => port.onFrame(listener),
    write: (frame) => port.write(frame),
    schedule: (seconds, callback) => machine.schedule(seconds, callback),
    memories: () => systemOf(machine).memory.chips.map(({ bytes }) => bytes),
  };
}
