import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../common/errors';
import { checkFits, parseFirmware } from './firmware';

const HEX = ':030100003E01EDD0\n:0200000018FEE8\n:00000001FF\n';
const SREC = 'S0050000686929\nS10601003E01EDCC\nS105000018FEE4\nS5030002FA\nS9030000FC\n';
const CONTENT = [
  [0x100, 0x3e, 0x01, 0xed],
  [0, 0x18, 0xfe],
];

const utf16 = (text) => Buffer.from(text, 'utf16le');
const load = (data, name) => parseFirmware(typeof data === 'string' ? Buffer.from(data) : data, name);
const contentOf = (image) => image.chunks.map(({ address, bytes }) => [address, ...bytes]);

describe.each([
  ['intel-hex', HEX],
  ['s-record', SREC],
])('%s', (format, text) => {
  it.each(
    Object.entries({
      plain: text,
      CRLF: text.replaceAll('\n', '\r\n'),
      CR: text.replaceAll('\n', '\r'),
      'a byte-order mark': `\ufeff${text}`,
      'UTF-16': utf16(`\ufeff${text}`),
      'UTF-16, big-endian': utf16(`\ufeff${text}`).swap16(),
      'UTF-16 without a mark': utf16(text),
      'UTF-32': Buffer.from(Uint32Array.from(`\ufeff${text}`, (character) => character.charCodeAt(0)).buffer),
      'lower case': text.toLowerCase(),
      'blank and comment lines': `; one\n\n# two\n// three\n${text.replaceAll('\n', ' ; note\n\n')}`,
      'comments in a code page': Buffer.from(`; ${'\xe9'.repeat(40)}\n;\xfc\n;\xfc\n${text}`, 'latin1'),
      'spaces around records': text.replaceAll('\n', ' \t\n  '),
      'Ctrl-Z': `${text}\x1a\x1a`,
      'NUL padding': text + '\0'.repeat(100),
      'no final newline': text.trimEnd(),
    }),
  )('reads the same with %s, whatever the name', (_, data) => {
    for (const name of [undefined, 'FIRMWARE.HEX', 'firmware', 'firmware.bin']) {
      const image = load(data, name);
      expect([image.format, contentOf(image)]).toEqual([format, CONTENT]);
    }
  });

  it('takes a string', () => expect(contentOf(parseFirmware(text))).toEqual(CONTENT));

  it('never takes a file with a damaged byte for a binary, or for other data', () => {
    const damage = fc.tuple(fc.nat(text.length - 1), fc.nat(255));
    const property = fc.property(damage, ([index, byte]) => {
      const data = Buffer.from(text);
      data[index] = byte;
      let image;
      try {
        image = parseFirmware(data);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      // No checksum covers an S-record's type, or a record that has become a comment.
      if (!/[;#]/.test(String.fromCharCode(byte)) && text[index - 1] !== 'S')
        expect(contentOf(image)).toEqual(CONTENT);
      expect(image.format).toBe(format);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it('refuses a file that is cut off anywhere in its data', () => {
    for (let length = 1; length < text.indexOf('18FE') + 7; length++) {
      expect(() => load(text.slice(0, length + 1))).toThrow(InputError);
    }
  });
});

describe('Intel HEX addresses', () => {
  const TWO_AT_FFFF = ':02FFFF00AABB9B\n:00000001FF';

  it('wrap at 64 KB under a segment base', () => {
    expect(contentOf(load(`:020000021000EC\n${TWO_AT_FFFF}`))).toEqual([
      [0x1ffff, 0xaa],
      [0x10000, 0xbb],
    ]);
  });

  it('carry on under a linear base, and start addresses change nothing', () => {
    const starts = ':0400000300000100F8\n:0400000500000100F6';
    expect(contentOf(load(`:020000040001F9\n${starts}\n${TWO_AT_FFFF}`))).toEqual([[0x1ffff, 0xaa, 0xbb]]);
  });
});

it('reads S-records with 24- and 32-bit addresses, ended by a count alone', () => {
  expect(contentOf(load('S205012345AAE7\nS30680000000BBBE\nS5030002FA'))).toEqual([
    [0x12345, 0xaa],
    [0x80000000, 0xbb],
  ]);
});

it.each([
  [[0x18, 0xfe]],
  [[0x3a, 0x30, 0x30, 0x00, 0xc9]],
  [[0x3b, 0x3e, 0x01, 0xed, 0x4f]],
  [[0xff, 0xfe, 0x00, 0x18, 0xfe]],
  [Array(4096).fill(0)],
  [[0x3e, 0x01, 0xed, 0x4f, 0x0a, 0xc9, 0x0a, ...Array(99).fill(0xc9), 0x0a, ...Buffer.from(HEX)]],
])('takes a raw image as it is (%#)', (bytes) => {
  const image = load(Uint8Array.from(bytes));
  expect([image.format, contentOf(image)]).toEqual(['binary', [[0, ...bytes]]]);
});

it.each([
  [HEX.replace('18FE', '18FF'), 'a.hex, line 2: bad checksum: the record says 0xE8, its bytes give 0xE7'],
  [HEX.replace('18FEE8', '18'), 'line 2: the record is cut off'],
  [HEX.replace('18FE', '1\x1bFE'), 'line 2: "\\u001b" is not a hexadecimal digit'],
  [HEX.replace(':00000001FF\n', ''), 'line 2: the file is cut off: the end record'],
  [HEX + HEX, 'line 4: ":030100003E01EDD0" follows the end record'],
  [`Release 2\n${HEX}`, 'line 1: an Intel HEX record starts with ":"'],
  [':00000006FA', 'line 1: unknown record type 0x06'],
  [':0100000400FB', 'line 1: a record of type 0x04 holds 2 bytes, not 1'],
  [':00000001FF', 'no data records'],
  [SREC.replace('S105000018FEE4\n', ''), 'line 3: this record counts 2 data records, but the file has 1'],
  [Uint8Array.of(0x3e, 0x01), 'line 1: an Intel HEX record starts with ":"'],
  ['', 'a.hex: the file is empty'],
  ['\x7fELF\x01\x01', 'this is an ELF file'],
])('names the cause: %#', (data, message) => expect(() => load(data, 'a.hex')).toThrow(message));

it.each(['main.c', 'firmware.bin'])('does not run text that is called %s', (name) => {
  expect(() => load('int main(void) {\n  return 0; /* done */\n}\n', name)).toThrow('line 1: this is text');
});

it('names the line whose data is past the memory', () => {
  expect(() => checkFits(load(HEX, 'a.hex'), 0x103)).not.toThrow();
  expect(() => checkFits(load(HEX, 'a.hex'), 0x102)).toThrow(
    'a.hex, line 1: data at 0x00100-0x00102 runs past',
  );
});
