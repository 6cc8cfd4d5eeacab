import { BANK_SHIFT } from '../../chip/peripherals/ports/io-bank';
import type { IoRange } from '../part';

/** The bits of an address within its bank. */
export const OFFSET = (1 << BANK_SHIFT) - 1;

export const bankOf = ({ address }: IoRange): number => address >> BANK_SHIFT;

/** Whether some access reaches both. */
export function overlap(a: IoRange, b: IoRange): boolean {
  if (a.only && b.only && a.only !== b.only) return false;
  if (a.enable && b.enable && a.enable !== b.enable) return false;
  return bankOf(a) === bankOf(b) && ((a.address ^ b.address) & (a.mask ?? 0) & (b.mask ?? 0) & OFFSET) === 0;
}
