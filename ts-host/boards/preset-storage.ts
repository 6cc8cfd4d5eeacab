// How Digi's boards wire their serial flash, NAND flash and card sockets.
import type { PartDescription } from '../parts/part';
import type { At45ChipName } from '../parts/storage/at45-chips';

const serialFlash = (chip: At45ChipName, select: string): PartDescription => ({
  type: 'at45',
  name: 'sflash',
  chip,
  port: 'B',
  select,
  dataPort: 'C',
});

export const SFLASH_1MB = serialFlash('at45db081', 'PE6');
export const SFLASH_4MB = serialFlash('at45db321', 'PD1');
export const SFLASH_8MB = serialFlash('at45db642', 'PD1');
export const SFLASH_16MB = serialFlash('at45db1282', 'PD1');
export const SFLASH_POWERCORE = serialFlash('at45db081', 'PD6');

/** A11 high and A10 low. Ethernet has the opposite. */
const NAND_BUS = { address: 0x5bdc, mask: 0x0c00, ready: 'PD0' };

export const NAND_16MB: PartDescription = {
  type: 'nand',
  name: 'nand',
  sizeMB: 16,
  ...NAND_BUS,
  enable: 'PD1',
};
export const NAND_32MB: PartDescription = { ...NAND_16MB, sizeMB: 32 };
export const XD: PartDescription = {
  type: 'xd-card',
  name: 'xd',
  sizeMB: 32,
  ...NAND_BUS,
  enable: 'BUFEN',
  detect: 'PB0',
};
export const SD: PartDescription = {
  type: 'sd-card',
  name: 'sd',
  port: 'B',
  select: 'BUFEN',
  dataPort: 'C',
  detect: 'PD2',
};
