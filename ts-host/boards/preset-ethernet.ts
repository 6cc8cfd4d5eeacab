// How Digi's boards wire their Ethernet controllers. Each wiring is named for a module that has it.
import type { PartDescription } from '../parts/part';

const IN_BANK_2 = { name: 'ethernet', address: 0x4000 };
/** A11 low and A10 high. NAND flash has the opposite. */
const BESIDE_NAND = { name: 'ethernet', mask: 0x0c00 };

export const RCM3000: PartDescription = { type: 'rtl8019as', ...IN_BANK_2, reset: 'PD0', eesk: 'PD1' };
export const RCM3700: PartDescription = { ...RCM3000, eedi: 'PD2', eedo: 'PD3' };
export const RCM3800: PartDescription = { ...RCM3000, address: 0x4100, eesk: 'PD2' };
export const RCM3200: PartDescription = { type: 'ax88796', ...IN_BANK_2, address: 0x4200, reset: 'PD0' };
export const RCM3305: PartDescription = { type: 'ax88796', ...BESIDE_NAND, address: 0x4600 };
export const RCM3900: PartDescription = { ...RCM3305, type: 'ax88796b' };
export const RCM3300: PartDescription = { type: 'lan91c113', ...BESIDE_NAND, address: 0x57e0 };
/** The chip is on the prototyping board. */
export const RCM3400: PartDescription = { type: 'lan91c113', ...IN_BANK_2, reset: 'PG1' };
