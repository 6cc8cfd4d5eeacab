// Firmware that takes the steps of Digi's drivers, on the presets, through `r3k run --storage`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { createWorkspace, R3K } from '../../ts-host/test-rigs/command-rig';

const { cwd, path, r3k } = createWorkspace();
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
const tool = (program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, env, encoding: 'latin1', stdio: 'pipe' });
const mirrored = (byte: number) => parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);
const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;

function builder(program: string) {
  const source = fileURLToPath(new URL(`${program}.c`, import.meta.url));
  const built = new Set<string>();
  /** Runs the program, built for a preset, on that preset or on a board file. */
  return (preset: string, folder: string, ...options: string[]) => {
    const image = `${program}-${preset}.ihx`;
    if (!built.has(image)) tool(process.execPath, R3K, 'build', source, '--board', preset, '-o', image);
    built.add(image);
    return r3k(['run', image, '--board', preset, '--max-time', '30s', '--storage', folder, ...options]);
  };
}

function boardWith(preset: string, part: object): string {
  const board = JSON.parse(tool(process.execPath, R3K, 'boards', preset)) as object;
  writeFileSync(path('board.json'), JSON.stringify({ ...board, parts: [part] }));
  return 'board.json';
}

function putImage(folder: string, name: string, image: Uint8Array): void {
  mkdirSync(path(folder));
  writeFileSync(path(`${folder}/${name}.img`), image);
}

describe('serial flash', () => {
  const run = builder('serial-flash');

  it.each([
    ['rcm3700', 4096, 264],
    ['rcm3319', 8192, 528],
    ['rcm3300', 8192, 1056],
    ['rcm3350', 16384, 1056],
    ['at45db641e', 32768, 264],
  ])('of an %s has %i pages of %i bytes, which are read and written', async (name, pages, bytes) => {
    const image = Buffer.alloc(pages * bytes, 0xff);
    image.write('Rabbit', 3 * bytes + 10);
    putImage(name, 'sflash', image);
    const part = { type: 'at45', name: 'sflash', chip: name, port: 'B', select: 'PD6' };
    const ran = name.startsWith('rcm')
      ? await run(name, name)
      : await run('rcm3700', name, '--board', boardWith('rcm3700', part));
    expect(ran).toEqual({
      status: 0,
      stdout: `${pages} pages of ${bytes}\npage 3 says Rabbit\n`,
      stderr: '',
    });

    const data = Uint8Array.from({ length: bytes }, (_, i) => i * 7 + 1);
    image.set(data, (pages - 1) * bytes);
    // Beyond what the FAT driver fills, the first buffer still holds the page before.
    image.set(
      data.map((byte, i) => (i < 256 ? mirrored(byte) : byte)),
      20 * bytes,
    );
    image.set(data.subarray(1, 257).map(mirrored), 21 * bytes);
    expect(same(readFileSync(path(`${name}/sflash.img`)), image)).toBe(true);
  });
});

describe('NAND flash and xD', () => {
  const run = builder('nand-flash');
  const BLOCK = 32 * 528;
  const pattern = Uint8Array.from({ length: BLOCK }, (_, at) =>
    at % 528 === 517 ? 0xff : (at % 528) * 3 + Math.floor(at / 528),
  );

  it.each([
    [
      'rcm3365',
      'nand',
      1024,
      'nand: ec 73, first good block 2\na card is in\nxd: ec 75, first good block 0\n',
    ],
    ['rcm3370', 'xd', 2048, 'a card is in\nxd: ec 75, first good block 2\n'],
    ['rcm3900', 'nand', 2048, 'nand: ec 75, first good block 2\n'],
  ])('of an %s shows its bad blocks, and takes a block', async (preset, name, blocks, stdout) => {
    const image = Buffer.alloc(blocks * BLOCK, 0xff).fill(0x55, (blocks - 1) * BLOCK - 1);
    image[517] = image[BLOCK + 31 * 528 + 517] = 0;
    putImage(preset, name, image);
    expect(await run(preset, preset)).toEqual({ status: 0, stdout, stderr: '' });
    image.set(pattern, (blocks - 1) * BLOCK);
    expect(same(readFileSync(path(`${preset}/${name}.img`)), image)).toBe(true);
  });

  it('takes four address bytes at 128 MB', async () => {
    const part = {
      type: 'nand',
      name: 'big',
      sizeMB: 128,
      maker: 'toshiba',
      address: '0x4000',
      enable: 'PD1',
    };
    const ran = await run('rcm3365', 'big', '--board', boardWith('rcm3365', { ...part, ready: 'PD0' }));
    expect(ran).toEqual({ status: 0, stdout: 'nand: 98 79, first good block 0\n', stderr: '' });
    expect(same(readFileSync(path('big/big.img')).subarray(8191 * BLOCK), pattern)).toBe(true);
  });
});

describe('an SD card made by mkfs.vfat and mtools', () => {
  const run = builder('sd-copy');
  const text = Array.from({ length: 250 }, (_, line) => `line ${line} of the card's file\n`).join('');
  beforeAll(() => writeFileSync(path('in.txt'), text));

  it.each([
    ['16 MB', 16, ['-F', '16', '-s', '2'], []],
    ['16 MB, with --fast-serial', 16, ['-F', '16', '-s', '2'], ['--fast-serial']],
    ['2 GB', 2048, ['-F', '32'], []],
    ['8 GB, an SDHC', 8192, ['-F', '32'], []],
  ])(
    'of %s is read by firmware, whose new file mtools reads back',
    async (folder, megabytes, format, options) => {
      mkdirSync(path(folder));
      const image = `${folder}/sd.img`;
      tool('mkfs.vfat', '-C', ...format, image, `${megabytes * 1024}`);
      tool('mcopy', '-i', image, 'in.txt', '::IN.TXT');
      const { status, stdout, stderr } = await run('rcm3910', folder, ...options);
      expect([status, stdout]).toEqual([0, `${megabytes * 2048} sectors\n${text}`]);
      expect(stderr).toMatch(megabytes > 2048 ? /^r3k: Part sd is an SDHC card[^\n]*\n$/ : /^$/);

      expect(tool('mtype', '-i', image, '::OUT.TXT')).toBe(text.toUpperCase());
      expect(tool('mtype', '-i', image, '::IN.TXT')).toBe(text);
      // The firmware leaves FAT32's hint of the free space stale, which fsck would mend.
      if (format.includes('16')) tool('fsck.vfat', '-n', image);
      const { size, blocks } = statSync(path(image));
      expect([size, blocks * 512 < 40 << 20, readdirSync(path(folder))]).toEqual([
        megabytes * 2 ** 20,
        true,
        ['sd.img'],
      ]);
    },
  );
});
