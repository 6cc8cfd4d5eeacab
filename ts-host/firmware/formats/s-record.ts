import type { FirmwareChunk } from './image';
import { bigEndian, excerpt, recordDecoder, RecordError, type RecordReader } from './records';

const RECORD_TYPES: Partial<
  Record<string, { role: 'header' | 'data' | 'count' | 'end'; addressBytes: number }>
> = {
  S0: { role: 'header', addressBytes: 2 },
  S1: { role: 'data', addressBytes: 2 },
  S2: { role: 'data', addressBytes: 3 },
  S3: { role: 'data', addressBytes: 4 },
  S5: { role: 'count', addressBytes: 2 },
  S6: { role: 'count', addressBytes: 3 },
  S7: { role: 'end', addressBytes: 4 },
  S8: { role: 'end', addressBytes: 3 },
  S9: { role: 'end', addressBytes: 2 },
};

export class SRecordReader implements RecordReader {
  ended = false;
  private readonly decode = recordDecoder(1, (sum) => ~sum);
  private dataRecords = 0;
  /** Some tools write no end record when there is no start address; a count proves the file whole as well. */
  private counted = false;

  read(record: string): FirmwareChunk[] {
    const type = RECORD_TYPES[record.slice(0, 2).toUpperCase()];
    if (!type)
      throw new RecordError(`an S-record starts with S0-S3 or S5-S9, but this line is ${excerpt(record)}`);
    const body = this.decode(record.slice(2)).subarray(1, -1);
    if (body.length < type.addressBytes) throw new RecordError('the record is too short to hold its address');
    const address = bigEndian(body.subarray(0, type.addressBytes));
    this.ended = type.role === 'end';
    this.counted = type.role === 'count';
    if (this.counted && address !== this.dataRecords) {
      throw new RecordError(
        `this record counts ${address} data records, but the file has ${this.dataRecords}`,
      );
    }
    if (type.role !== 'data') return [];
    this.dataRecords++;
    return [{ address, bytes: body.subarray(type.addressBytes) }];
  }

  missing(): string | undefined {
    return this.ended || this.counted ? undefined : 'the end record (S7, S8 or S9) is missing';
  }
}
