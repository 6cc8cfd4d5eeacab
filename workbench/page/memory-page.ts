import type { AddressSpace } from '../../ts-host/chip/memory/memory-access';
import { type Focus, MEMORY_PAGE } from '../protocol';

export const ROW_BYTES = 16;
export const SPACES: readonly AddressSpace[] = ['data', 'code', 'physical'];

/** The page that starts with that address's row, or else the nearest that fits in the space. */
export function memoryPageAt(address: number, space: AddressSpace): Focus['memory'] {
  const last = (space === 'physical' ? 0x100000 : 0x10000) - MEMORY_PAGE;
  return { address: Math.max(0, Math.min(last, address - (address % ROW_BYTES))), space };
}
