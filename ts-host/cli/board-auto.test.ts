import { describe, expect, it } from 'vitest';
import { createWorkspace } from '../test-rigs/command-rig';
import { SIGNATURE } from '../test-rigs/dynamic-c-rig';

const { r3k, firmware } = createWorkspace();

/** The crystal is `divider` × 614,400 Hz. */
const program = (divider: number, rest = '', main = '', header = '0x1000,0') =>
  firmware(`jp start; .dw ${header}; .db ${divider}; ${SIGNATURE}\n start: ${main}\n jr .\n ${rest}`);

/** An Ethernet driver's table, with its reset on bit 0 of port D. */
const driver = (writeBase: number, readBase = writeBase) =>
  `.dw 0x1234,0,${writeBase},${readBase}; .db 0x60; .dw 0xc000; .db 1; .dw 0,0,0,0,0x1234,0,0,0,0,0`;
const AT45_ROW = '.db 8,1,3,0,9,0';
const FAST_RAM = '0,0x1000,0';
const auto = (image: string, ...flags: string[]) => r3k(['run', image, '--board', 'auto', ...flags]);

describe('--board auto', () => {
  it.each([
    ['rcm3600', program(18)],
    ['rcm3700', program(18, driver(0x4000))],
    ['rcm3750', program(18, driver(0x4200))],
    ['rcm3700', program(18, AT45_ROW)],
    ['rcm3200', program(36, '', '', FAST_RAM)],
    ['generic', firmware('jr .')],
  ])('takes %s, and says so: %#', async (name, image) => {
    expect(await auto(image)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(new RegExp(`^r3k: --board auto took ${name}\\b`)),
    });
  });

  it('makes a board for a Rabbit 2000 image, with the controller where its driver looks', async () => {
    // It leaves port E's SECR alone, and ends only if it reads the RTL8019AS's ID, a "P".
    const main = `ld a,0; ioi ld (0xf4),a; ld a,0x48; ioi ld (0x86),a; ioi ld (0x87),a
      ld a,0xc0; ioi ld (0x75),a; ioi ld (0x77),a; ld a,1; ioi ld (0x67),a
      wait: ioe ld a,(0xe00a); cp 0x50; jr nz,wait`;
    const image = program(48, driver(0xc000, 0xe000), main);
    const { status, stderr } = await auto(image, '--max-time', '100ms');
    expect(stderr).toMatch(/^r3k: .*made a board.*29.4912 MHz.*RTL8019AS\nr3k: .*Rabbit 2000 image/);
    expect(status).toBe(0);
    expect((await r3k(['info', image])).stdout).toMatch(/is for a Rabbit 2000[^]*--board auto makes one/);
  });

  it.each([
    [
      'Rabbit 4000',
      firmware('ld a,0xa9; ioi ld (0x10),a; .ascii "DynamicC Universal Rabbit BIOS Version 10.50"'),
    ],
    ['compiled to RAM', program(18, '', '', '0x1000,8')],
  ])('refuses an image that no board starts: %s', async (why, image) => {
    expect(await auto(image)).toMatchObject({ status: 2, stderr: expect.stringContaining(why) });
  });

  it('needs an image', async () => {
    const { status, stderr } = await r3k(['run', '--board', 'auto', '--boot', 'serial']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('needs a firmware file')]);
  });
});

describe('a board that the image contradicts', () => {
  it.each([
    ['rcm3100', program(18), /crystal of 11.0592 MHz, but the board rcm3100 has 14.7456 MHz/],
    ['generic', program(36, '', '', FAST_RAM), /fast RAM on \/CS2, which the board generic lacks/],
  ])('is named, and runs all the same: %s', async (board, image, message) => {
    expect(await r3k(['run', image, '--board', board])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(message),
    });
  });
});
