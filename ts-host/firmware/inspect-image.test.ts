import { describe, expect, it } from 'vitest';
import { assemble } from '../../translator/assembler/assemble';
import { findRom, loadImage } from '../../test-roms/catalog';
import { parseFirmware } from './formats/firmware';
import { systemOf } from '../machine/machine';
import { createMachine } from '../entries/node';
import { inspectImage } from './inspect-image';

const inspect = (bytes) => inspectImage(parseFirmware(Uint8Array.from(bytes)));

/** Laid out like the start of a Dynamic C image. */
const dynamicC = (constants, stores, version = '9.62') =>
  assemble(`jp entry; ${constants}; entry: ljp 0xf8,0xe300; .ascii "DynamiCUniversal Rabbit BIOS Version ${version}"
    .org 0x6300; ${stores.map(([register, value]) => `ld a,${value}; ioi ld (${register}),a`).join('\n')}`)
    .bytes;

describe('an image', () => {
  it('of Dynamic C points to the boards with its crystal, chip and memories', () => {
    const stores = [
      [0x13, 0xd6],
      [0x12, 0xae],
      [0x10, 0x80],
      [0x15, 0xc0],
    ];
    expect(inspect(dynamicC('.dw 0x1b00,0; .db 18', stores))).toMatchObject({
      kind: 'Dynamic C program, BIOS 9.62',
      boards: [
        'rcm3600',
        'rcm3700',
        'rcm3720',
        'rcm3750',
        'rcm3760',
        'rcm3420',
        'rcm3420b',
        'rcm3600h',
        'rcm3700h',
        'rcm3720h',
      ],
    });
    expect(inspect(dynamicC('.dw 0x1b00,0; .db 24', [[0x15, 0xc0]])).boards).toEqual(['rcm3400', 'rcm3450']);
  });

  it('for fast RAM needs a 44 MHz module', () => {
    const { clues, boards } = inspect(dynamicC('.dw 0,0x1b00,0; .db 36', [[0x10, 0x29]]));
    expect(clues).toEqual([
      'runs in fast RAM',
      'has separate instruction and data spaces',
      'expects a crystal of 22.1184 MHz',
    ]);
    expect(boards[0]).toBe('rcm3200');
    expect(boards).not.toContain('rcm3210');
  });

  it.each([
    [dynamicC('.dw 0x1b00,0; .db 48', [], '10.72'), 'Rabbit 4000'],
    [
      [0x3e, 0xa9, 0xd3, 0x32, 0x10, 0, ...Buffer.from('DynamicC Universal Rabbit BIOS Version 10.50')],
      'Rabbit 4000',
    ],
    [dynamicC('.dw 0x1b00,8; .db 18', []), 'compiled to RAM'],
    [[0x80, 0x14, 0x45, 0x80, 0x24, 0x80], 'input for --boot'],
    [[0xcc, 0x00, 0x01], 'input for the cold loader'],
  ])('that cannot start from flash fits no board: %#', (bytes, why) => {
    expect(inspect(bytes)).toMatchObject({ clues: [expect.stringContaining(why)], boards: [] });
  });

  it('of a whole chip names its board by the ID block', async () => {
    const [flash] = systemOf(await createMachine({ board: 'rcm3610' })).memory.chips;
    expect(inspect(flash.bytes).boards).toEqual(['rcm3610']);
  });

  it("of a later SDCC, whose vector table has moved, is still SDCC's", () => {
    expect(inspect(assemble('ld a,2; ld iir,a; ld sp,0xe000; jr .').bytes).kind).toBe('SDCC program');
  });

  it('of SDCC takes the generic board, and its records are joined into ranges', () => {
    expect(inspectImage(loadImage(findRom('hello')))).toMatchObject({
      kind: 'SDCC program',
      boards: ['generic'],
    });
    const chunks = [8, 0, 2].map((address) => ({ address, bytes: new Uint8Array(4) }));
    expect(inspectImage({ format: 'intel-hex', chunks }).ranges).toEqual([
      { start: 0, end: 6 },
      { start: 8, end: 12 },
    ]);
  });
});
