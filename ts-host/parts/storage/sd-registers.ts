// What an SD card says about itself, and the two checksums of its protocol.
import { MB } from './storage-chip';

export const BLOCK_BYTES = 512;
export const MAX_STANDARD_BYTES = 2048 * MB;
/** A high-capacity card's size is stated in these. */
export const HIGH_CAPACITY_UNIT = 512 * 1024;

function crc(bytes: Iterable<number>, width: number, polynomial: number): number {
  let remainder = 0;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) {
      const overflow = ((remainder >> (width - 1)) ^ (byte >> bit)) & 1;
      remainder = ((remainder << 1) ^ (overflow ? polynomial : 0)) & ((1 << width) - 1);
    }
  }
  return remainder;
}

/** The last byte of a command or a register: CRC-7, and an end bit. */
export const closingByte = (bytes: Iterable<number>): number => (crc(bytes, 7, 0x09) << 1) | 1;

let crcOfByte: Uint16Array | undefined;

export function dataCrc(bytes: Uint8Array): number {
  const table = (crcOfByte ??= Uint16Array.from({ length: 256 }, (_, byte) => crc([byte], 16, 0x1021)));
  let remainder = 0;
  for (let at = 0; at < bytes.length; at++)
    remainder = ((remainder << 8) & 0xffff) ^ table[(remainder >> 8) ^ bytes[at]];
  return remainder;
}

/** A value, and its highest and lowest bit as the specification numbers them. */
type Bits = readonly [value: number, high: number, low: number];

function register(length: number, fields: Record<string, Bits>): Uint8Array {
  const bytes = new Uint8Array(length);
  for (const [value, high, low] of Object.values(fields))
    for (let bit = low; bit <= high; bit++)
      bytes[length - 1 - (bit >> 3)] |= ((value >>> (bit - low)) & 1) << (bit & 7);
  return bytes;
}

const closed = (bytes: Uint8Array): Uint8Array => bytes.fill(closingByte(bytes.subarray(0, -1)), -1);

/** The size is (C_SIZE + 1) << (C_SIZE_MULT + 2 + READ_BL_LEN), in the finest steps that reach it. */
function standardSize(bytes: number): Record<string, Bits> {
  const shift = Math.max(11, Math.ceil(Math.log2(bytes / 4096)));
  const blockShift = Math.max(9, shift - 9);
  return {
    // Digi's driver works out from TAAC how long to wait for data: 1.5 ms gives it 3,001 bytes.
    TAAC: [0x26, 119, 112],
    READ_BL_LEN: [blockShift, 83, 80],
    READ_BL_PARTIAL: [1, 79, 79],
    C_SIZE: [Math.floor(bytes / 2 ** shift) - 1, 73, 62],
    C_SIZE_MULT: [shift - blockShift - 2, 49, 47],
    WRITE_BL_LEN: [blockShift, 25, 22],
  };
}

const highSize = (bytes: number): Record<string, Bits> => ({
  CSD_STRUCTURE: [1, 127, 126],
  TAAC: [0x0e, 119, 112],
  READ_BL_LEN: [9, 83, 80],
  C_SIZE: [Math.floor(bytes / HIGH_CAPACITY_UNIT) - 1, 69, 48],
  WRITE_BL_LEN: [9, 25, 22],
});

export const cardSpecificData = (bytes: number, highCapacity: boolean): Uint8Array =>
  closed(
    register(16, {
      ...(highCapacity ? highSize(bytes) : standardSize(bytes)),
      TRAN_SPEED: [0x32, 103, 96],
      // The classes of basic, read, write, erase and application commands.
      CCC: [0x135, 95, 84],
      ERASE_BLK_EN: [1, 46, 46],
      SECTOR_SIZE: [0x7f, 45, 39],
      R2W_FACTOR: [2, 28, 26],
    }),
  );

/** No maker, the product "R3KSD" at revision 1.0, serial number 1, made in January 2010. */
export const cardIdentification = (): Uint8Array =>
  closed(Uint8Array.of(0, ...new TextEncoder().encode('R3R3KSD'), 0x10, 0, 0, 0, 1, 0x00, 0xa1, 0));

/** Version 2.00 of the specification, buses of one and four bits, and zeros after an erase. */
export const cardConfiguration = (): Uint8Array =>
  register(8, { SD_SPEC: [2, 59, 56], SD_BUS_WIDTHS: [5, 51, 48] });

/** From 2.7 to 3.6 V. The capacity's bit is valid only once the card has started. */
export const operatingConditions = (started: boolean, highCapacity: boolean): Uint8Array =>
  register(4, {
    POWERED_UP: [Number(started), 31, 31],
    CCS: [Number(started && highCapacity), 30, 30],
    VOLTAGES: [0x1ff, 23, 15],
  });
