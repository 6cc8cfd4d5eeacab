import { describe, expect, it } from 'vitest';
import { createWorkspace } from '../test-rigs/command-rig';
import { SIGNATURE } from '../test-rigs/dynamic-c-rig';

const { r3k, firmware } = createWorkspace();

/** The crystal is `divider` × 614,400 Hz. */
const program = (divider: number, rest = '', main = '', header = '0x1000,0') =>
  firmware(`jp start; .dw ${header}; .db ${divider}; ${SIGNATURE}\n start: ${main}\n jr .\n ${rest}`);

/** An Ethernet driver's table. The SMSC's has one base. The reset is a port's address and a mask. */
const table = (bases: number[], [port, mask] = [0x60, 1], duplex = 0) =>
  `.dw 0x1234,0,${bases.join()}; .db ${port}; .dw 0xc000; .db ${mask}; .dw 0,0,0,0,0x1234,${duplex},0,0,0,0\n`;
const driver = (writeBase: number, readBase = writeBase) => table([writeBase, readBase]);
const PG5 = [0x48, 0x20];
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
    ['rcm3000', program(24, driver(0x4000, 0x4100))],
    ['rcm3200', program(36, driver(0x4200, 0x4300), '', FAST_RAM)],
    ['rcm3210', program(24, driver(0x4200, 0x4300))],
    ['rcm3305', program(36, table([0x4600, 0x4600], [0, 0]), '', FAST_RAM)],
    ['rcm3300', program(36, table([0x57e0], PG5), '', FAST_RAM)],
    ['rcm3400', program(24, table([0x4000], [0x48, 2]))],
    ['rcm3800', program(42, table([0x4000]) + driver(0x4100), '', FAST_RAM)],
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
    ['RCM2200', [0xc000, 0x4000], [0x50, 0x10], 0, 1],
    ['RCM2100', [0xc000, 0x4000], [0x60, 0x10], 5, 6],
    ['EG2100', [0xc000, 0xe000], [0x70, 0x02], 1, 2],
    ['BL2000', [0, 0], [0, 0], 3, 2],
  ])('clocks the EEPROM lines that the driver of an %s waits on', async (_, bases, reset, clock, data) => {
    // It starts the load, and ends once it has seen a pulse of the clock, and then the data line low and high.
    const main = `ld a,0x48; ioi ld (0x80),a; ioi ld (0x86),a
      ld a,0xc0; ioe ld (${bases[0]}),a; ld a,0x40; ioe ld (${bases[0] + 1}),a
      ${[clock, data].map((bit) => `ioi ld a,(0x60); bit ${bit},a; jr nz,.-6; ioi ld a,(0x60); bit ${bit},a; jr z,.-6`).join('\n')}`;
    const { status, stderr } = await auto(program(48, table(bases, reset, 0x0307), main), '--max-time', '1s');
    expect([status, stderr]).toEqual([0, expect.stringContaining('made a board')]);
  });

  it("leaves PG5 off the reset of an RCM3300's controller, on a board that it makes", async () => {
    // The bank that it has selected outlasts a pulse on PG5.
    const main = `ld a,0xc9; ioi ld (0x82),a; ld a,0x20; ioi ld (0x4f),a; ld a,2; ioe ld (0x57fe),a
      ld a,0x20; ioi ld (0x48),a; xor a; ioi ld (0x48),a; wait: ioe ld a,(0x57fe); cp 2; jr nz,wait`;
    const { status, stderr } = await auto(program(36, table([0x57e0], PG5), main), '--max-time', '100ms');
    expect([status, stderr]).toEqual([0, expect.stringContaining('made a board')]);
  });

  it("makes a PowerCore's Realtek, which its firmware takes when the ID block is silent", async () => {
    const { stderr } = await auto(program(40, table([0x4000]) + driver(0x4100), '', FAST_RAM));
    expect(stderr).toMatch(/made a board.*RTL8019AS\n/);
  });

  it('serves the other commands too', async () => {
    const image = program(18, driver(0x4000));
    const debug = await r3k(['debug', image, '--board', 'auto'], 'quit\n');
    expect(debug).toMatchObject({ status: 0, stderr: expect.stringContaining('took rcm3700') });
    // The program halts with no exit status, which fails a test.
    const test = await r3k(['test', image, '--board', 'auto']);
    expect(test).toMatchObject({ status: 1, stdout: expect.stringContaining('--board auto took rcm3700') });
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
    ['rcm3750', program(18, driver(0x4000)), /driver for the RTL8019AS, which the board rcm3750 lacks/],
  ])('is named, and runs all the same: %s', async (board, image, message) => {
    expect(await r3k(['run', image, '--board', board])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(message),
    });
  });
});
