// A two-colour PNG. Such a picture is a few hundred bytes as it is, so its data are stored, not compressed.
import { crcRegister } from '../../common/crc32';

export type Rgb = readonly [red: number, green: number, blue: number];

/** One byte a dot, row by row: 1 is dark. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly dots: Uint8Array;
}

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** One bit a pixel, from a palette; the standard compression and filters; not interlaced. */
const FORMAT = [1, 3, 0, 0, 0];
const ZLIB_HEADER = [0x78, 0x01];
const LAST_STORED_BLOCK = 1;
const NO_FILTER = 0;

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
const littleEndian16 = (value: number): number[] => [value & 0xff, (value >> 8) & 0xff];

function adler32(bytes: readonly number[]): number {
  let low = 1;
  let high = 0;
  for (const byte of bytes) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return (high << 16) | low;
}

function chunk(type: string, data: readonly number[]): number[] {
  const body = [...new TextEncoder().encode(type), ...data];
  return [...bigEndian(data.length), ...body, ...bigEndian(~crcRegister(Uint8Array.from(body)))];
}

function scanlines({ width, height, dots }: Picture): number[] {
  const bytes: number[] = [];
  for (let y = 0; y < height; y++) {
    const row = new Uint8Array(Math.ceil(width / 8));
    for (let x = 0; x < width; x++) row[x >> 3] |= dots[y * width + x] << (7 - (x & 7));
    bytes.push(NO_FILTER, ...row);
  }
  return bytes;
}

/** For a picture of up to half a million dots, which fit one stored block. */
export function encodePng(picture: Picture, light: Rgb, dark: Rgb): Uint8Array {
  const data = scanlines(picture);
  const block = [LAST_STORED_BLOCK, ...littleEndian16(data.length), ...littleEndian16(~data.length), ...data];
  return Uint8Array.from([
    ...SIGNATURE,
    ...chunk('IHDR', [...bigEndian(picture.width), ...bigEndian(picture.height), ...FORMAT]),
    ...chunk('PLTE', [...light, ...dark]),
    ...chunk('IDAT', [...ZLIB_HEADER, ...block, ...bigEndian(adler32(data))]),
    ...chunk('IEND', []),
  ]);
}
