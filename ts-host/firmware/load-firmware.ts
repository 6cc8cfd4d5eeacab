import { refuse } from '../common/arguments';
import { InputError } from '../common/errors';
import { checkFits, type FirmwareImage, parseFirmware } from './formats/firmware';
import { flatten } from './formats/image';
import type { MemoryBus, MemoryChip } from '../chip/memory/memory-bus';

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

/** A board with no flash starts from its RAM on /CS0, which a battery or a loader has filled. */
function programChips({ chips }: MemoryBus): MemoryChip[] {
  const flashes = chips.filter(({ wiring }) => wiring.kind === 'flash');
  if (flashes.length > 0) return flashes;
  const ram = chips.find(({ wiring }) => wiring.select === 0 && wiring.strobes === 0);
  if (ram) return [ram];
  throw new InputError(
    'The board has nowhere to hold firmware: it needs flash, or RAM on /CS0 and /OE0 ("select": 0, "strobes": 0)',
  );
}

/** An image runs on from the end of one flash chip into the next. */
export function loadFirmware(memory: MemoryBus, image: FirmwareImage): void {
  const chips = programChips(memory);
  checkFits(
    image,
    chips.reduce((size, { bytes }) => size + bytes.length, 0),
  );
  let start = 0;
  for (const chip of chips) {
    for (const { address, bytes } of image.chunks) {
      const from = Math.max(0, start - address);
      const to = Math.max(0, start + chip.bytes.length - address);
      const part = from === 0 && to >= bytes.length ? bytes : bytes.subarray(from, to);
      if (part.length > 0) memory.load(chip, Math.max(0, address - start), part);
    }
    start += chip.bytes.length;
  }
}

/** What the flash holds now, laid out as an image is. It is not to be changed. */
export function readFlash({ chips }: MemoryBus): Uint8Array {
  const flashes = chips.filter(({ wiring }) => wiring.kind === 'flash').map(({ bytes }) => bytes);
  if (flashes.length === 1) return flashes[0];
  let end = 0;
  return flatten({
    chunks: flashes.map((bytes) => ({ address: (end += bytes.length) - bytes.length, bytes })),
  });
}
