import { describe, expect, it } from 'vitest';
import { systemOf } from '../machine/machine';
import { createMachine } from '../entries/node';

const flashOf = async (options) => Buffer.from(systemOf(await createMachine(options)).memory.chips[0].bytes);

/** By long division, as the CRC is defined. */
function xmodem(bytes) {
  let rest = BigInt(`0x${Buffer.from(bytes).toString('hex')}0000`);
  for (let shift = BigInt(bytes.length * 8); shift >= 0n; shift--)
    if (rest >> (shift + 16n)) rest ^= 0x11021n << shift;
  return Number(rest);
}

describe('the System ID block', () => {
  it('describes an RCM3000, with a right CRC', async () => {
    const block = (await flashOf({ board: 'rcm3000' })).subarray(-132);
    const words = (at, count) => Array.from({ length: count }, (_, i) => block.readUInt16LE(at + 2 * i));
    expect(words(0, 3)).toEqual([4, 0x0f00, 1]);
    for (const at of [13, 27]) expect(words(at, 6)).toEqual([0xbfd6, 0, 1, 64, 4096, 64]);
    expect([words(45, 3), block.readUInt32LE(51)]).toEqual([[128, 0, 0x0100], 14_745_600]);
    expect(block.toString('hex', 55, 58)).toBe('0090c2');
    expect(block.toString('latin1', 85, 93)).toBe('RCM3000\0');
    expect(words(116, 4)).toEqual([132, 0, 0x3f7c, 0x3f7c]);
    expect(block.toString('hex', 126)).toBe('55aa55aa55aa');
    expect(xmodem(Buffer.from('123456789'))).toBe(0x31c3);
    const covered = [...block.subarray(0, 115), ...block.subarray(116, 124), 0, 0, ...block.subarray(126)];
    expect(block.readUInt16LE(124)).toBe(xmodem(covered));
  });

  it('has an erased user block, and a stale second image 16 KB lower', async () => {
    const flash = await flashOf({ board: 'rcm3200' });
    const [a, b] = [flash.subarray(-0x4000), flash.subarray(-0x8000, -0x4000)];
    expect(a.findIndex((byte) => byte !== 0xff)).toBe(0x3f7c);
    expect([a.subarray(0, -1).equals(b.subarray(0, -1)), b.at(-1)]).toEqual([true, 0]);
  });

  it('gives way to a block or to data that the image brings, but not to padding', async () => {
    const dump = await flashOf({ board: 'rcm3750' });
    const data = Buffer.alloc(0x80000, 0xff).fill(1, 0x7fff0, 0x7fff1);
    for (const firmware of [dump, data])
      expect((await flashOf({ board: 'rcm3700', firmware })).equals(firmware)).toBe(true);
    const padded = await flashOf({ board: 'rcm3750', firmware: Buffer.alloc(0x80000, 0xff) });
    expect(padded.equals(dump)).toBe(true);
  });

  it('stays erased in saved flash, though a program is loaded over it', async () => {
    const flash = (await createMachine({ board: 'rcm3700' })).saveFlash().fill(0xff, 64);
    const loaded = await flashOf({ board: 'rcm3700', flash, firmware: Uint8Array.of(0) });
    expect(loaded.equals(Buffer.alloc(0x80000, 0xff).fill(0, 0, 1))).toBe(true);
  });

  it('is absent from the generic board', async () => {
    expect((await flashOf({})).equals(Buffer.alloc(0x80000, 0xff))).toBe(true);
  });
});
