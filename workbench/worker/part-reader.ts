import { type Machine, systemOf } from '../../ts-host/machine/machine';
import type { PartValue } from '../../ts-host/parts/part';
import type { PartOutline, PartValues } from '../protocol';

/** The page draws a display's dots itself, and a chip's life changes with every clock. */
const UNSHOWN_READINGS = ['png', 'lifeSeconds'];

export function partOutlines(machine: Machine): PartOutline[] {
  return systemOf(machine).parts.all.map(({ spec, part }) => ({
    spec,
    controls: Object.fromEntries(
      Object.entries(part.controls ?? {}).map(([name, { field }]) => [name, field.schema]),
    ),
  }));
}

export function readParts(machine: Machine): Record<string, PartValues> {
  const parts = Object.values(machine.parts).map((part): [string, PartValues] => {
    const names = part.readings.filter((name) => !UNSHOWN_READINGS.includes(name));
    return [part.name, Object.fromEntries<PartValue>(names.map((name) => [name, part.get(name)]))];
  });
  return Object.fromEntries(parts);
}
