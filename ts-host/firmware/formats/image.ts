import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';

export type FirmwareFormat = 'intel-hex' | 's-record' | 'binary';

export interface FirmwareChunk {
  /** The physical address of the first byte. */
  readonly address: number;
  readonly bytes: Uint8Array;
  /** The line of a text file that holds these bytes, from 1. */
  readonly line?: number;
}

export interface FirmwareImage {
  readonly format: FirmwareFormat;
  /** In file order: where two overlap, the later one wins. */
  readonly chunks: readonly FirmwareChunk[];
  /** The file's name, for messages. */
  readonly name?: string;
}

export function firmwareError(
  name: string | undefined,
  line: number | undefined,
  problem: string,
): InputError {
  return new InputError(`${name ?? 'firmware'}${line === undefined ? '' : `, line ${line}`}: ${problem}`);
}

/** Throws an InputError that names the first chunk reaching past a memory of `size` bytes. */
export function checkFits(image: FirmwareImage, size: number): void {
  const outside = image.chunks.find(
    ({ address, bytes }) => bytes.length > 0 && address + bytes.length > size,
  );
  if (!outside) return;
  const range = `${hex(outside.address, 5)}-${hex(outside.address + outside.bytes.length - 1, 5)}`;
  const memory = size % 1024 === 0 ? `${size / 1024} KB` : `${size} bytes`;
  throw firmwareError(image.name, outside.line, `data at ${range} runs past the board's memory of ${memory}`);
}

/** The image as one run of bytes from address 0, erased (0xFF) where it has none. `size` cuts it short. */
export function flatten(
  { chunks }: Pick<FirmwareImage, 'chunks'>,
  size = chunks.reduce((end, { address, bytes }) => Math.max(end, address + bytes.length), 0),
): Uint8Array {
  const flat = new Uint8Array(size).fill(0xff);
  for (const { address, bytes } of chunks)
    if (address < size) flat.set(bytes.subarray(0, size - address), address);
  return flat;
}
