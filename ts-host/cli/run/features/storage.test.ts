import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createWorkspace, launch, R3K, SEND, SERIAL_SET_UP } from '../../../test-rigs/command-rig';

const { cwd, firmware, path, r3k, start } = createWorkspace();
const NAND_BYTES = 32768 * 528;
const put = (address: string, ...bytes: number[]) =>
  bytes.map((byte) => `ld a,${byte}; ioe ld (${address}),a;`).join('');
const WAIT = 'ld b,0; djnz .;'.repeat(16);
/** Sends the first byte of the NAND flash, and clears one more of its bits. */
const counter = firmware(`${SERIAL_SET_UP} DATA = 0x5bdc; COMMAND = 0x5bdd; ADDRESS = 0x5bde
  ld a,0x89; ioi ld (0x82),a; xor a; ioi ld (0x60),a; ld a,2; ioi ld (0x67),a
  ${put('COMMAND', 0)} ${put('ADDRESS', 0, 0, 0)} ${WAIT} ioe ld a,(DATA); ld c,a
  ${put('COMMAND', 0, 0x80)} ${put('ADDRESS', 0, 0, 0)} ld a,c; srl a; ioe ld (DATA),a
  ${put('COMMAND', 0x10)} ${WAIT} ld b,c; ${SEND}; jr .`);
const run = (folder: string, ...more: string[]) => [
  'run',
  counter,
  '--board',
  'rcm3360b',
  '--storage',
  folder,
  ...more,
];

describe('--storage', () => {
  it('keeps a part across runs and on a signal, and keeps other runs off it', async () => {
    const first = start(run('a/b', '--realtime', '--no-watchdog'));
    await first.stdout.until((text) => text === '\xff');
    expect(await r3k(run('a/b'))).toMatchObject({ status: 2, stderr: expect.stringContaining('nand.img') });
    first.child.kill('SIGINT');
    expect((await first.ended).status).toBe(130);
    expect(await r3k(run('a/b'))).toEqual({ status: 0, stdout: '\x7f', stderr: '' });
    const expected = Buffer.alloc(NAND_BYTES, 0xff).fill(0x3f, 0, 1);
    expect(readFileSync(path('a/b/nand.img')).equals(expected)).toBe(true);
    expect(readdirSync(path('a/b'))).toEqual(['nand.img']);
  });

  it('leaves the old image whole when the new one cannot be written', async () => {
    await r3k(run('full'));
    const before = readFileSync(path('full/nand.img'));
    const limited = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, R3K, ...run('full')];
    expect(await launch('sh', limited, { cwd }).ended).toMatchObject({
      status: 125,
      stderr: 'r3k: cannot write full/nand.img: file too large\n',
    });
    expect([readFileSync(path('full/nand.img')).equals(before), readdirSync(path('full'))]).toEqual([
      true,
      ['nand.img'],
    ]);
  });

  it("puts an image into a snapshot, and a snapshot's contents into an image", async () => {
    mkdirSync(path('from'));
    const image = Buffer.alloc(NAND_BYTES, 0xff).fill(0x12, NAND_BYTES - 5000);
    writeFileSync(path('from/nand.img'), image);
    await r3k(run('from', '--save-state', 's.r3ks'));
    expect((await r3k(run('to', '--load-state', 's.r3ks'))).status).toBe(0);
    expect(readFileSync(path('to/nand.img')).equals(image.fill(0x7f, 0, 1))).toBe(true);
  });

  it('names an image that no part takes', async () => {
    mkdirSync(path('stray'));
    writeFileSync(path('stray/card.img'), '');
    expect((await r3k(run('stray'))).stderr).toContain('stray/card.img: this board looks for nand.img');
  });

  it('refuses an image of the wrong size, a file for a folder, and a board without storage', async () => {
    mkdirSync(path('short'));
    writeFileSync(path('short/nand.img'), 'abc');
    for (const [args, message] of [
      [run('short'), `short/nand.img has 3 bytes, and part nand needs ${NAND_BYTES}`],
      [run(counter), `${counter} is not a folder`],
      [run('none', '--board', 'generic'), 'has no serial flash, NAND flash or card'],
    ] as const)
      expect(await r3k(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect([statSync(path('short/nand.img')).size, existsSync(path('none'))]).toEqual([3, false]);
  });
});

it('keeps an EEPROM, whose image then goes before the contents in the board file', async () => {
  const parts = [
    { type: 'i2c-bus', name: 'bus' },
    { type: 'i2c-eeprom', name: 'rom', bus: 'bus', sizeBytes: 128, contents: '01 02 03' },
  ];
  const memories = [{ kind: 'flash', sizeKB: 64, select: 0 }];
  const play = (step: object) => {
    const scenario = {
      firmware: firmware('jr .'),
      board: { crystalHz: 20e6, memories, parts },
      steps: [step],
    };
    writeFileSync(path('eeprom.yaml'), JSON.stringify(scenario));
    return r3k(['run', 'eeprom.yaml', '--storage', 'eeprom']);
  };
  await play({ 'set-control': { 'part-id': 'rom', control: 'contents', value: 'aa bb' } });
  await play({ 'set-control': { 'part-id': 'rom', control: 'contents', value: 'cc' } });
  expect([...readFileSync(path('eeprom/rom.img'))]).toEqual([0xcc, 0xbb, 3, ...Array(125).fill(0xff)]);
});
