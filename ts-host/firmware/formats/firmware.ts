import { detectFormat } from './detect';
import { firmwareError, type FirmwareImage } from './image';
import { IntelHexReader } from './intel-hex';
import { readRecords } from './records';
import { SRecordReader } from './s-record';
import { decodeText } from '../../common/text-file';

export { checkFits, type FirmwareChunk, type FirmwareFormat, type FirmwareImage } from './image';

/** Reads Intel HEX, S-records or a raw image. `name` is the file's: it shows in messages and hints at the format. */
export function parseFirmware(data: Uint8Array | string, name?: string): FirmwareImage {
  if (data.length === 0) throw firmwareError(name, undefined, 'the file is empty');
  const format = detectFormat(data, name);
  if (typeof data !== 'string' && format === 'binary')
    return { format, chunks: [{ address: 0, bytes: data }], name };
  const text = typeof data === 'string' ? data : decodeText(data);
  const reader = format === 'intel-hex' ? new IntelHexReader() : new SRecordReader();
  return { format, chunks: readRecords(text, reader, name), name };
}
