import { expect, it } from 'vitest';
import { sortFiles } from './sort-files';

const file = (name: string, text = '') => ({ name, contents: new TextEncoder().encode(text) });
const files = (names: string) => names.split(' ').map((name) => file(name));

it("sorts all of SDCC's output", () => {
  const sorted = sortFiles(
    files('a.adb a.asm a.c a.CDB a.ihx a.lk a.lst a.map a.noi a.rel a.rst a.sym b.json'),
  );
  expect(sorted).toEqual({
    image: file('a.ihx'),
    board: file('b.json'),
    data: [],
    symbols: files('a.CDB a.map a.noi'),
    sources: files('a.asm a.c'),
  });
});

it('knows a snapshot by its contents, and trusts a stated role over a name', () => {
  const [snapshot, image] = [file('saved.bin', 'R3KSTATE…'), { ...file('rom.map'), role: 'image' as const }];
  expect(sortFiles([snapshot, image])).toMatchObject({ snapshot, image, symbols: [] });
});

it('names the files that it cannot use', () => {
  expect(() => sortFiles(files('a.ihx b.bin'))).toThrow('Open one image at a time, not a.ihx and b.bin');
  expect(() => sortFiles(files('a.rel'))).toThrow('a.rel is a by-product of the build');
});

it('takes bytes of no known format for an image only under the name of one', () => {
  for (const name of ['notes.txt', 'data.dat', 'main.o'])
    expect(() => sortFiles([file(name, '\x01\x02')])).toThrow(`${name} does not look like firmware`);
  expect(() => sortFiles([file('a.bin', '%PDF-1.7')])).toThrow('a.bin: this is a PDF document');
  for (const image of [file('PROG.HDL', '\x01'), file('dump', '\x01'), file('a.txt', ':00000001FF')])
    expect(sortFiles([image]).image).toBe(image);
});
