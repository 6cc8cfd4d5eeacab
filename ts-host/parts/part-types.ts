import { BUTTON } from './button/button';
import { ETHERNET_CONTROLLERS } from './ethernet/ethernet';
import { LED } from './led/led';
import type { PartType } from './part';

/** Every type that a board file can name. */
// prettier-ignore
export const PART_TYPES: readonly PartType[] = [
  LED,
  BUTTON,
  ...ETHERNET_CONTROLLERS,
];

export const findPartType = (type: unknown): PartType | undefined =>
  PART_TYPES.find((each) => each.type === type);
