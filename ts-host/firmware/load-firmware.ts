import { refuse } from '../common/arguments';
import { checkFits, type FirmwareImage, parseFirmware } from './formats/firmware';
import type { MemoryBus } from '../chip/memory/memory-bus';

/** The contents of an Intel HEX, S-record or raw file, or an image that was read from one. */
export type Firmware = Uint8Array | ArrayBuffer | string | FirmwareImage;

export function imageOf(firmware: Firmware): FirmwareImage {
  if (firmware instanceof ArrayBuffer) return parseFirmware(new Uint8Array(firmware));
  if (typeof firmware === 'string' || ArrayBuffer.isView(firmware)) return parseFirmware(firmware);
  if (!Array.isArray(firmware?.chunks)) refuse('firmware', "a file's bytes or text", firmware);
  firmware.chunks.forEach((chunk, index) => {
    if (!Number.isInteger(chunk?.address) || chunk.address < 0 || !(chunk.bytes instanceof Uint8Array))
      refuse(`firmware.chunks[${index}]`, 'an address and a Uint8Array of bytes', chunk);
  });
  return firmware;
}

/** An image runs on from the end of one flash chip into the next. */
export function loadFirmware(memory: MemoryBus, image: FirmwareImage): void {
  const flashes = memory.chips.filter(({ wiring }) => wiring.kind === 'flash');
  checkFits(
    image,
    flashes.reduce((size, { bytes }) => size + bytes.length, 0),
  );
  let start = 0;
  for (const flash of flashes) {
    for (const { address, bytes } of image.chunks) {
      const part = bytes.subarray(
        Math.max(0, start - address),
        Math.max(0, start + flash.bytes.length - address),
      );
      if (part.length > 0) memory.load(flash, Math.max(0, address - start), part);
    }
    start += flash.bytes.length;
  }
}
