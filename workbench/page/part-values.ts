import type { PartValue } from '../../ts-host/parts/part';
import type { PartValues, View } from '../protocol';

const isSame = (a: PartValue | undefined, b: PartValue): boolean =>
  a instanceof Uint8Array && b instanceof Uint8Array
    ? a.length === b.length && a.every((byte, at) => byte === b[at])
    : a === b;

/** A part that has not changed keeps its object, and so is not drawn again. */
export function withUnchangedKept(earlier: View['parts'], later: View['parts']): View['parts'] {
  const kept = (old: PartValues | undefined, values: PartValues): PartValues =>
    old && Object.entries(values).every(([name, value]) => isSame(old[name], value)) ? old : values;
  return Object.fromEntries(
    Object.entries(later).map(([name, values]) => [name, kept(earlier[name], values)]),
  );
}
