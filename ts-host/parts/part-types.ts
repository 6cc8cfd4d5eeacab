import { ADS7870 } from './analog/ads7870';
import { BUTTON } from './button/button';
import { HD44780 } from './display/hd44780';
import { LCD_KEYPAD } from './display/lcd-keypad';
import { ETHERNET_CONTROLLERS } from './ethernet/ethernet';
import { I2C_BUS } from './i2c/i2c-bus';
import { I2C_EEPROM } from './i2c/i2c-eeprom';
import { I2C_REGISTERS } from './i2c/i2c-registers';
import { KEYPAD } from './keypad/keypad';
import { INPUT_PORT } from './latch/input-port';
import { LATCH } from './latch/latch';
import { LED } from './led/led';
import type { PartType } from './part';
import { AT45 } from './storage/at45';
import { NAND, XD_CARD } from './storage/nand';
import { SD_CARD } from './storage/sd-card';
import { RELAY } from './relay/relay';
import { SPI_SLOT } from './spi/spi-slot';

/** Every type that a board file can name. */
// prettier-ignore
export const PART_TYPES: readonly PartType[] = [
  LED,
  BUTTON,
  RELAY,
  LATCH,
  INPUT_PORT,
  KEYPAD,
  HD44780,
  LCD_KEYPAD,
  I2C_BUS,
  I2C_EEPROM,
  I2C_REGISTERS,
  SPI_SLOT,
  ADS7870,
  ...ETHERNET_CONTROLLERS,
  AT45,
  NAND,
  XD_CARD,
  SD_CARD,
];

export const findPartType = (type: unknown): PartType | undefined =>
  PART_TYPES.find((each) => each.type === type);
