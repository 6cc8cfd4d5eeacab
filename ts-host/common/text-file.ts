// Text files, in the encodings that editors save.
import { InputError } from './errors';

const BYTE_ORDER_MARKS = [
  { encoding: 'utf-32le', mark: [0xff, 0xfe, 0, 0] },
  { encoding: 'utf-32be', mark: [0, 0, 0xfe, 0xff] },
  { encoding: 'utf-16le', mark: [0xff, 0xfe] },
  { encoding: 'utf-16be', mark: [0xfe, 0xff] },
];
const SNIFFED_BYTES = 256;

function startsWithBytes(data: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => data[index] === byte);
}

/** UTF-16 without a byte-order mark shows as a zero in every other byte. */
function unmarkedEncoding(data: Uint8Array): string {
  const head = data.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  const [even, odd] = zeros;
  if (odd > head.length / 4 && even < odd / 8) return 'utf-16le';
  if (even > head.length / 4 && odd < even / 8) return 'utf-16be';
  return 'utf-8';
}

/** TextDecoder has no UTF-32. A character beyond 16 bits becomes U+FFFD. */
function decodeUtf32(data: Uint8Array, littleEndian: boolean): string {
  const source = new DataView(data.buffer, data.byteOffset, data.length);
  const narrow = new DataView(new ArrayBuffer((data.length >> 2) * 2));
  for (let index = 0; index < data.length >> 2; index++) {
    narrow.setUint16(index * 2, Math.min(source.getUint32(index * 4, littleEndian), 0xfffd), true);
  }
  return new TextDecoder('utf-16le').decode(narrow);
}

function encodingOf(data: Uint8Array): string {
  return BYTE_ORDER_MARKS.find(({ mark }) => startsWithBytes(data, mark))?.encoding ?? unmarkedEncoding(data);
}

/** Reads bytes as the text that they would be. What a legacy code page spoils becomes U+FFFD. */
export function decodeText(data: Uint8Array): string {
  const encoding = encodingOf(data);
  if (encoding.startsWith('utf-32')) return decodeUtf32(data, encoding === 'utf-32le');
  return new TextDecoder(encoding).decode(data);
}

/** The text of a file that a person wrote. Its lines end in LF. */
export function readText(data: Uint8Array, fileName: string, maxBytes: number): string {
  if (data.length > maxBytes)
    throw new InputError(`${fileName} is over the limit of ${maxBytes / 2 ** 20} MB`);
  const text = decodeText(data).replace(/\r\r\n|\r\n?/g, '\n');
  // Ctrl-Z ends a DOS file.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}
