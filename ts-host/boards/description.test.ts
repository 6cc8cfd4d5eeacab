import { expect, it } from 'vitest';
import { parseDescription } from './description';

const CLEAN = `{
  "crystalHz": 22118400,
  "chip": "3000a",
  "memories": [{ "kind": "flash", "sizeKB": 512, "select": 0 }],
  "pins": { "PB2": false },
  "parts": [{ "type": "led", "name": "DS1", "pin": "PE0", "active": "low" }]
}`;
const read = (contents: string | Uint8Array) => parseDescription(Buffer.from(contents), 'b.json');

it.each([
  ['numbers in quotes', CLEAN.replace(/: (\d+)/g, ': "$1"')],
  [
    'other cases',
    CLEAN.replace(/PB2|PE0/g, (pin) => pin.toLowerCase()).replace(/low|led|flash|3000a/g, (word) =>
      word.toUpperCase(),
    ),
  ],
  ['CR line ends', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['null for what is left out', CLEAN.replace('"select": 0', '"select": 0, "id": null')],
])('reads %s as the clean file', (_, contents) => {
  expect(read(contents)).toEqual({
    name: 'custom',
    chip: '3000a',
    crystalHz: 22_118_400,
    // An SST39VF040.
    memories: [{ kind: 'flash', sizeKB: 512, select: 0, strobes: 0, id: 0xbfd7, sectorBytes: 4096 }],
    pins: { PB2: false },
    macAddress: '00:90:C2:00:00:01',
    parts: [{ type: 'led', name: 'DS1', pin: 'PE0', active: 'low' }],
  });
});

const LED = '{ "type": "led", "name": "a", "pin": "PE0" }';

it.each([
  [
    CLEAN.replace('"parts": [', `"parts": [${`${LED},`.repeat(50_000)}`),
    'must have 0 to 500 items, not 50001',
  ],
  [
    CLEAN.replace('"chip"', `"${'k'.repeat(3 << 20)}"`),
    /^b.json: unknown key "k{200}"\.\.\. in board.{0,200}$/,
  ],
  [
    CLEAN.replace('"3000a"', '['.repeat(1e5) + ']'.repeat(1e5)),
    'board.chip must be one of 3000, 3000a, not an array',
  ],
  [' '.repeat(9 << 20), 'b.json is over the limit of 8 MB'],
  [CLEAN.replace('false', 'false, "pb2": true'), 'board.pins has PB2 twice'],
  [CLEAN.replace('512', '"0512"'), 'sizeKB must be a power of two'],
  [CLEAN.replace('false', 'false,'), 'b.json, line 5: '],
])('refuses a file briefly: %#', (contents, message) => expect(() => read(contents)).toThrow(message));
