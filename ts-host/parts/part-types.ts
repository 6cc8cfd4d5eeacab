import { BUTTON } from './button/button';
import { ETHERNET_CONTROLLERS } from './ethernet/ethernet';
import { LED } from './led/led';
import type { PartType } from './part';
import { AT45 } from './storage/at45';
import { NAND, XD_CARD } from './storage/nand';
import { SD_CARD } from './storage/sd-card';

/** Every type that a board file can name. */
// prettier-ignore
export const PART_TYPES: readonly PartType[] = [
  LED,
  BUTTON,
  ...ETHERNET_CONTROLLERS,
  AT45,
  NAND,
  XD_CARD,
  SD_CARD,
];

export const findPartType = (type: unknown): PartType | undefined =>
  PART_TYPES.find((each) => each.type === type);
