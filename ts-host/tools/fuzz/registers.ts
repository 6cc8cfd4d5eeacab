import type { System } from '../../machine/system';

/** The registers that a random value does no harm in. */
export const GENERAL_REGISTERS = [
  'af',
  'bc',
  'de',
  'hl',
  'ix',
  'iy',
  'altAf',
  'altBc',
  'altDe',
  'altHl',
] as const;

/** The internal registers' addresses, by name. */
export const addressesOf = ({ context }: System): Map<string, number> =>
  new Map(context.io.registers.map(({ definition }) => [definition.name, definition.address]));

export function writeRegisters(system: System, values: Record<string, number>): void {
  const addresses = addressesOf(system);
  for (const [name, value] of Object.entries(values)) system.context.io.write(addresses.get(name)!, value);
}
