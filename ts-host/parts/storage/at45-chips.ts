// The AT45DB family of serial flash.

export interface At45Chip {
  readonly pages: number;
  readonly pageBytes: number;
  readonly addressBytes: number;
  /** Bits 5-2 of the status. */
  readonly density: number;
  /** The answer to 9F: maker, two bytes for the device, and the length of what more there is. */
  readonly id: readonly number[];
  readonly sectorPages: number;
}

const chip = (
  pages: number,
  pageBytes: number,
  density: number,
  sectorPages: number,
  ...id: number[]
): At45Chip => ({
  pages,
  pageBytes,
  addressBytes: pages * pageBytes > 2 ** 24 ? 4 : 3,
  density,
  id: [0x1f, ...id],
  sectorPages,
});

export const AT45_CHIPS = {
  at45db041: chip(2048, 264, 0x1c, 256, 0x24, 0x00, 0x00),
  at45db081: chip(4096, 264, 0x24, 256, 0x25, 0x00, 0x00),
  at45db161: chip(4096, 528, 0x2c, 256, 0x26, 0x00, 0x00),
  at45db321: chip(8192, 528, 0x34, 128, 0x27, 0x01, 0x00),
  at45db642: chip(8192, 1056, 0x3c, 256, 0x28, 0x00, 0x00),
  at45db641e: chip(32768, 264, 0x3c, 1024, 0x28, 0x00, 0x01, 0x00),
  at45db1282: chip(16384, 1056, 0x10, 256, 0x29, 0x20, 0x00),
} as const;

export type At45ChipName = keyof typeof AT45_CHIPS;
