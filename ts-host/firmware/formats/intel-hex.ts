import { hex } from '../../common/hex';
import type { FirmwareChunk } from './image';
import { bigEndian, excerpt, recordDecoder, RecordError, type RecordReader } from './records';

const [DATA, END, SEGMENT_BASE, SEGMENT_START, LINEAR_BASE, LINEAR_START] = [0, 1, 2, 3, 4, 5];
const PAYLOAD_LENGTHS = new Map([
  [END, 0],
  [SEGMENT_BASE, 2],
  [SEGMENT_START, 4],
  [LINEAR_BASE, 2],
  [LINEAR_START, 4],
]);
/** Count, offset (two), type and checksum. */
const OVERHEAD = 5;
const SEGMENT_SIZE = 0x10000;

/** Start addresses are checked and dropped: a Rabbit always starts at 0. */
export class IntelHexReader implements RecordReader {
  ended = false;
  private readonly decode = recordDecoder(OVERHEAD, (sum) => -sum);
  private base = 0;
  private segmented = false;

  read(record: string): FirmwareChunk[] {
    if (!record.startsWith(':')) {
      throw new RecordError(`an Intel HEX record starts with ":", but this line is ${excerpt(record)}`);
    }
    const bytes = this.decode(record.slice(1));
    const type = bytes[3];
    const payload = bytes.subarray(4, -1);
    if (type === DATA) return this.place((bytes[1] << 8) | bytes[2], payload);

    const length = PAYLOAD_LENGTHS.get(type);
    if (length === undefined) throw new RecordError(`unknown record type ${hex(type)}`);
    if (payload.length !== length) {
      throw new RecordError(`a record of type ${hex(type)} holds ${length} bytes, not ${payload.length}`);
    }
    if (type === SEGMENT_BASE || type === LINEAR_BASE) {
      this.segmented = type === SEGMENT_BASE;
      this.base = bigEndian(payload) * (this.segmented ? 16 : SEGMENT_SIZE);
    }
    this.ended = type === END;
    return [];
  }

  missing(): string | undefined {
    return this.ended ? undefined : 'the end record (:00000001FF) is missing';
  }

  /** Under a segment base the offset wraps at 64 KB; under a linear one it carries on. */
  private place(offset: number, bytes: Uint8Array): FirmwareChunk[] {
    const room = this.segmented ? SEGMENT_SIZE - offset : bytes.length;
    if (bytes.length <= room) return [{ address: this.base + offset, bytes }];
    return [
      { address: this.base + offset, bytes: bytes.subarray(0, room) },
      { address: this.base, bytes: bytes.subarray(room) },
    ];
  }
}
