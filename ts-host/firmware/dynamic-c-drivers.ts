// The drivers in a Dynamic C image, known by the constant tables that the compiler fills in for the board.
import { contains, wordAt } from './byte-pattern';

export interface EthernetDriver {
  readonly chip: 'RTL8019AS' | 'AX88796' | 'LAN91C113';
  /** In external I/O space. */
  readonly writeBase: number;
  readonly readBase: number;
  /** Such as `PD0`. */
  readonly resetPin?: string;
  /** Whether it follows both of the RTL8019AS's lines to an EEPROM, and answers in its place. */
  readonly playsEeprom?: boolean;
}

export type StorageDriver = 'serial flash' | 'NAND flash' | 'SD card';

/** By the address of the data register. */
const PORTS: Readonly<Record<number, string>> = { 0x48: 'G', 0x50: 'C', 0x60: 'D', 0x70: 'E' };
const BANK_SIZE = 0x2000;
const PLACES_IN_BANK_2 = [0x4100, 0x4200, 0x4300, 0x4600];
const SMSC_BASES = [0x4000, 0x57e0];
const ASIX_BASES = [0x4200, 0x4600];
/** Of the one board that has its AX88796 at 0x4000. */
const ASIX_RESET = 'PE3';
/** Shadow registers are in root data, which lies between the constants and the stack. */
const ROOT_DATA = { start: 0x1000, end: 0xe000 };
const MAC_SIZE = 6;
/** The Realtek driver's flags for a real EEPROM, and for no data line to listen to. */
const NO_EEPROM_TO_PLAY = 0x03;
/** Counters and buffers that follow in every driver's table. */
const LEAST_ZEROS_AFTER = 8;

const isBlank = (flat: Uint8Array, at: number, count: number): boolean =>
  at + count <= flat.length && flat.subarray(at, at + count).every((byte) => byte === 0);

const isBase = (base: number): boolean => base % BANK_SIZE === 0 || PLACES_IN_BANK_2.includes(base);

/**
 * Each table has a pointer to the driver, an interface number of 0, the bases, and then from `at`: the reset's
 * port, the address of its shadow and its mask, a blank MAC address, flags, and the board's set-up routine.
 */
function driversAround(flat: Uint8Array, at: number): EthernetDriver[] {
  const [port, shadow, mask] = [flat[at], wordAt(flat, at + 1), flat[at + 3]];
  const isReset = port === 0 ? mask === 0 : Number.isInteger(Math.log2(mask));
  if (!isReset || shadow < ROOT_DATA.start || shadow >= ROOT_DATA.end) return [];
  const flags = at + 4 + MAC_SIZE;
  if (!isBlank(flat, at + 4, MAC_SIZE) || flat[flags + 1] !== 0 || wordAt(flat, flags + 2) === 0) return [];
  if (!isBlank(flat, flags + 6, LEAST_ZEROS_AFTER)) return [];

  const resetPin = port === 0 ? undefined : `P${PORTS[port]}${Math.log2(mask)}`;
  const startsAt = (bases: number): boolean => wordAt(flat, bases - 2) === 0 && wordAt(flat, bases - 4) !== 0;
  const [writeBase, readBase] = [wordAt(flat, at - 4), wordAt(flat, at - 2)];
  if (startsAt(at - 2) && SMSC_BASES.includes(readBase))
    return [{ chip: 'LAN91C113', writeBase: readBase, readBase, resetPin }];
  if (!startsAt(at - 4) || !isBase(writeBase) || !isBase(readBase)) return [];
  const isAsix = ASIX_BASES.includes(writeBase) || resetPin === ASIX_RESET;
  // Only the Realtek's table goes on with its settings for duplex, and only its boards use other banks.
  if (!isAsix && !resetPin && wordAt(flat, flags + 4) === 0) return [];
  if (isAsix) return [{ chip: 'AX88796', writeBase, readBase, resetPin }];
  const playsEeprom = (flat[flags] & NO_EEPROM_TO_PLAY) === 0;
  return [{ chip: 'RTL8019AS', writeBase, readBase, resetPin, playsEeprom }];
}

/** Firmware for a PowerCore has two, and picks one by the ID block. */
export function findEthernetDrivers(flat: Uint8Array): EthernetDriver[] {
  const drivers: EthernetDriver[] = [];
  for (let at = 8; at < flat.length; at++) {
    if (flat[at + 2] !== 0 && (flat[at] === 0 || flat[at] in PORTS)) drivers.push(...driversAround(flat, at));
  }
  return drivers;
}

const GOCR_WITH_SD_CARD = '3e a3 d3 32 0e 00';
/** A row of the table of AT45 chips: pages of 264 bytes, 3 address bytes, and the page number from bit 9. */
const AT45_ROW = '08 01 03 00 09 00';
/** The choice of the clock doubler's setting ends early on the boards with NAND flash. */
const DOUBLER_WITH_NAND = 'fe 1c 38 ?? 21 06 00 ed 45';

/** The storage that the image has a driver for, or that its BIOS allows for. */
export function findStorage(flat: Uint8Array): StorageDriver[] {
  const signs: [StorageDriver, string][] = [
    ['serial flash', AT45_ROW],
    ['NAND flash', DOUBLER_WITH_NAND],
    ['SD card', GOCR_WITH_SD_CARD],
  ];
  return signs.flatMap(([storage, pattern]) => (contains(flat, pattern) ? storage : []));
}
