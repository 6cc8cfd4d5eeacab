import { CHIPS, MARKS, MAX_MEMORY } from '../../../as-core/layout';
import { InputError } from '../../common/errors';

/** Where each chip's bytes lie in the core's memory, and how large that must be. */
export function placeChips(sizes: readonly number[]): { bases: number[]; memorySize: number } {
  const groups: number[] = [];
  const bases = sizes.map((size) => {
    let group = groups.findIndex((used) => used + size <= MARKS);
    if (group < 0) group = groups.push(0) - 1;
    groups[group] += size;
    return CHIPS + 2 * MARKS * group + groups[group] - size;
  });
  // The last page lets a wide check of marks read a little past the last chip's.
  const memorySize = CHIPS + 2 * MARKS * groups.length + 0x10000;
  if (memorySize > MAX_MEMORY) throw new InputError('The board has more than the 5 MB of memory that fit');
  return { bases, memorySize };
}
