// The classic capture format, with nanosecond timestamps.

const NANOSECOND_MAGIC = 0xa1b23c4d;
const SNAP_LENGTH = 0x40000;
const LINKTYPE_ETHERNET = 1;
const RECORD_HEADER = 16;

function withWords(words: readonly number[], room = 0): Uint8Array {
  const bytes = new Uint8Array(4 * words.length + room);
  const view = new DataView(bytes.buffer);
  words.forEach((word, index) => view.setUint32(4 * index, word, true));
  return bytes;
}

/** The second word is the version, 2.4. */
export const pcapHeader = (): Uint8Array =>
  withWords([NANOSECOND_MAGIC, 0x0004_0002, 0, 0, SNAP_LENGTH, LINKTYPE_ETHERNET]);

export function pcapRecord(frame: Uint8Array, seconds: number): Uint8Array {
  const whole = Math.floor(seconds);
  const nanoseconds = Math.min(999_999_999, Math.round((seconds - whole) * 1e9));
  const kept = frame.subarray(0, SNAP_LENGTH);
  const record = withWords([whole, nanoseconds, kept.length, frame.length], kept.length);
  record.set(kept, RECORD_HEADER);
  return record;
}
