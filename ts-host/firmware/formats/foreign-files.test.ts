import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { createMachine } from '../../machine/create-machine';
import { parseFirmware } from './firmware';

const bytesOf = (text) => Buffer.from(text, 'latin1');
const zeros = (count) => '\0'.repeat(count);

describe('a file that is plainly not firmware', () => {
  it('is named, if it is one of our own', async () => {
    const machine = await createMachine();
    expect(() => parseFirmware(machine.snapshot(), 'a.bin')).toThrow(/a snapshot.*--load-state/);
    expect(() => parseFirmware(machine.saveFlash(), 'a.bin')).toThrow(/a saved flash.*--flash/);
    expect(() => parseFirmware(machine.saveBattery(), 'a.bin')).toThrow(/a saved battery.*--battery/);
  });

  it.each([
    ['a PNG picture', bytesOf('\x89PNG\r\n\x1a\n\0\0\0\rIHDR')],
    ['a JPEG picture', bytesOf('\xff\xd8\xff\xe0\0\x10JFIF\0')],
    ['a BMP picture', bytesOf('BM\x3a\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0')],
    ['a PDF document', bytesOf('%PDF-1.7\n%\xe2\xe3\xcf\xd3\n')],
    ['a Windows program', bytesOf(`MZ\x90${zeros(125)}PE\0\0`)],
    ['a gzip archive', gzipSync('code')],
    ['a tar archive', bytesOf(`a.bin${zeros(252)}ustar\x0000`)],
    ['a packet capture', bytesOf('\xd4\xc3\xb2\xa1\x02\0\x04\0')],
    ['a disk image', bytesOf(`\xeb\x3c\x90${zeros(51)}FAT16   ${zeros(448)}\x55\xaa`)],
    ['a disk image', bytesOf(`${zeros(446)}\x80\0\0\0\x0c${zeros(59)}\x55\xaa${zeros(512)}`)],
    ['text', Buffer.from('Это заметки о прошивке, а вовсе не сама прошивка.\n')],
  ])('is refused as %s, whatever it is called', (kind, bytes) => {
    expect(() => parseFirmware(bytes, 'firmware.bin')).toThrow(`this is ${kind}`);
  });

  it('is no program that merely starts with the same two bytes, nor any of random bytes', () => {
    let seed = 7;
    const random = () => Uint8Array.from({ length: 600 }, () => (seed = (seed * 48271) % 0x7fffffff) >> 8);
    const starts = ['MZ', 'BM', 'PK', '\x1f\x8b', '\0\0'].map((start) =>
      bytesOf(`${start}\x3e\x08\xd3\x32\0\0`),
    );
    for (const bytes of [...starts, ...Array.from({ length: 500 }, random)])
      expect(parseFirmware(bytes).format).toBe('binary');
  });
});
