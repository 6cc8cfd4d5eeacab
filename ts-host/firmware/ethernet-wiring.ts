// The controller that an image's driver expects, for a board that has no preset.
import { RCM3300 } from '../boards/preset-ethernet';
import type { PartDescription } from '../parts/part';
import type { EthernetDriver } from './dynamic-c-drivers';

/**
 * Where the CPU plays the RTL8019AS's EEPROM, by the write base and the reset pin, which together tell the board.
 * These drivers wait for the chip's clock with no limit. The others notice that it is missing.
 */
const EEPROM_LINES: readonly [
  base: number,
  reset: string | undefined,
  sk: string,
  di: string,
  out: string,
][] = [
  [0x4000, 'PD0', 'PD1', 'PD2', 'PD3'], // RCM3700
  [0xc000, 'PC4', 'PD0', 'PD1', 'PE3'], // RCM2200, and the boards made of it
  [0xc000, 'PD4', 'PD5', 'PD6', 'PD7'], // RCM2100
  [0xc000, 'PE1', 'PD1', 'PD2', 'PD0'], // EG2100
  [0x0000, undefined, 'PD3', 'PD2', 'PD4'], // BL2000
];

function partFor({ chip, writeBase, readBase, resetPin, playsEeprom }: EthernetDriver): PartDescription {
  // Its driver names PG5 as the reset, but the board uses that pin for a latch.
  if (writeBase === RCM3300.address) return RCM3300;
  const lines = EEPROM_LINES.find(([base, reset]) => base === writeBase && reset === resetPin);
  return {
    type: chip.toLowerCase(),
    name: 'ethernet',
    address: writeBase,
    ...(readBase !== writeBase && { readAddress: readBase }),
    ...(resetPin && { reset: resetPin }),
    ...(playsEeprom && lines && { eesk: lines[2], eedi: lines[3], eedo: lines[4] }),
  };
}

/** At most one. Firmware with two drivers takes the Realtek unless its ID block says otherwise. */
export function controllersFor(drivers: readonly EthernetDriver[]): PartDescription[] {
  const driver = drivers.find(({ chip }) => chip === 'RTL8019AS') ?? drivers.at(0);
  return driver ? [partFor(driver)] : [];
}
