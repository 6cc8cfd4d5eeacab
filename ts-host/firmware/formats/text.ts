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

/** TextDecoder has no UTF-32. Records are ASCII, so a character beyond 16 bits may be lost. */
function decodeUtf32(data: Uint8Array, littleEndian: boolean): string {
  const source = new DataView(data.buffer, data.byteOffset, data.length);
  const narrow = new DataView(new ArrayBuffer((data.length >> 2) * 2));
  for (let index = 0; index < data.length >> 2; index++) {
    narrow.setUint16(index * 2, Math.min(source.getUint32(index * 4, littleEndian), 0xfffd), true);
  }
  return new TextDecoder('utf-16le').decode(narrow);
}

/** Reads bytes as the text that they would be. A legacy code page spoils only comments. */
export function decodeText(data: Uint8Array): string {
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => startsWithBytes(data, mark));
  const encoding = marked?.encoding ?? unmarkedEncoding(data);
  if (encoding.startsWith('utf-32')) return decodeUtf32(data, encoding === 'utf-32le');
  return new TextDecoder(encoding).decode(data);
}

export interface TextLine {
  readonly number: number;
  readonly text: string;
}

/** Ctrl-Z ends a DOS file, and NULs pad a transfer; `\s` takes in byte-order marks and no-break spaces. */
function isPadding(character: string): boolean {
  return character === '\x1a' || character === '\0' || /[\s\u200b]/.test(character);
}

function trimPadding(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isPadding(text[start])) start++;
  while (end > start && isPadding(text[end - 1])) end--;
  return text.slice(start, end);
}

/** The lines that hold something, without padding and comments, numbered as an editor shows them. */
export function* contentLines(text: string): Generator<TextLine> {
  const lineEnd = /\r\r\n|\r\n|\r|\n|$/g;
  const plainLine = /[:\w]+\r?\n/y;
  for (let start = 0, number = 1; start < text.length; number++) {
    plainLine.lastIndex = lineEnd.lastIndex = start;
    if (plainLine.test(text)) {
      const next = plainLine.lastIndex;
      yield { number, text: text.slice(start, next - (text[next - 2] === '\r' ? 2 : 1)) };
      start = next;
      continue;
    }
    const line = text.slice(start, lineEnd.exec(text)!.index);
    const comment = line.search(/[;#]|\/\//);
    const content = trimPadding(comment < 0 ? line : line.slice(0, comment));
    if (content !== '') yield { number, text: content };
    start = lineEnd.lastIndex;
  }
}
