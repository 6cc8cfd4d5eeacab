// Version 2 knew no torn writes and no wear, and kept an EEPROM's bytes in its state.
import type { WrittenRows } from '../../parts/i2c/byte-memory';
import { Eeprom } from '../../parts/i2c/i2c-eeprom';
import type { System } from '../system';
import type { Replacements } from './contents';
import type { MachineState } from './state';

/** Changes `state`, and returns the contents that it has taken out of it. A write under way can no longer be torn. */
export function fromVersion2(system: System, { units }: MachineState): Replacements {
  units.lasting = system.context.statesAtPowerOn().lasting;
  return system.parts.all.flatMap(({ name, type, part }) => {
    const state = units[`part.${name}`] as { rows?: WrittenRows; given?: WrittenRows } | undefined;
    const rows = state?.rows;
    if (!rows) return [];
    if (type === 'i2c-registers') state.given = structuredClone(rows);
    if (!(part instanceof Eeprom)) return [];
    delete state.rows;
    return [[part.contents, part.contentsWith(rows)] as const];
  });
}
