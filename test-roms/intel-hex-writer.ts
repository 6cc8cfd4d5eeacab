import type { FirmwareImage } from '../ts-host/firmware/formats/firmware';
import { flatten } from '../ts-host/firmware/formats/image';

const RECORD_LENGTH = 32;
const [DATA, END, LINEAR_BASE] = [0, 1, 4];

function record(type: number, offset: number, data: Iterable<number>): string {
  const payload = [...data];
  const bytes = [payload.length, (offset >> 8) & 0xff, offset & 0xff, type, ...payload];
  const checksum = -bytes.reduce((sum, byte) => sum + byte) & 0xff;
  return `:${Buffer.from([...bytes, checksum])
    .toString('hex')
    .toUpperCase()}\n`;
}

/** For handing a patched image to another program. */
export function toIntelHex(image: FirmwareImage): string {
  const flat = flatten(image);
  let text = '';
  for (let address = 0; address < flat.length; address += RECORD_LENGTH) {
    if (address > 0 && address % 0x10000 === 0) text += record(LINEAR_BASE, 0, [0, address >> 16]);
    text += record(DATA, address, flat.subarray(address, address + RECORD_LENGTH));
  }
  return text + record(END, 0, []);
}
