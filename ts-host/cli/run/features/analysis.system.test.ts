import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findRom, imagePath, loadImage, ROMS_FOLDER } from '../../../../test-roms/catalog';
import { DEBUGGEE_PATH } from '../../../../test-roms/debug/debuggee';
import { parseFirmware } from '../../../firmware/formats/firmware';
import { flatten } from '../../../firmware/formats/image';
import { createWorkspace } from '../../../test-rigs/command-rig';

const { r3k, read, path, cwd } = createWorkspace();
const tool = (name, ...args) => execFileSync(name, args, { cwd, stdio: 'pipe', encoding: 'utf8' });

it('writes coverage that genhtml accepts', async () => {
  const folders = ['debug', 'support'].flatMap((name) => ['--source-dir', join(ROMS_FOLDER, name)]);
  const { stderr } = await r3k(['run', DEBUGGEE_PATH, '--coverage', 'c.info', ...folders]);
  const [, ran, all] = /^r3k: (\d+) of (\d+) lines ran\n$/.exec(stderr);
  expect(all - ran).toBe(5);
  expect(tool('genhtml', 'c.info', '-o', 'html')).toContain(`(${ran} of ${all} lines)`);
  expect(read('html/debug/debuggee.c.gcov.html')).toContain('never_called');
});

/** sdasrab has 16-bit addresses, so this takes 64 KB at a time. */
async function expectRoundTrip(file, image) {
  const whole = flatten(image);
  for (let start = 0; start < whole.length; start += 0x10000) {
    const { stdout } = await r3k(['disasm', file, '--from', `${start}`, '--to', `${start + 0x10000}`]);
    writeFileSync(path('again.s'), stdout);
    tool('sdasrab', '-o', 'again.rel', 'again.s');
    tool('sdldz80', '-n', '-i', 'again.ihx', 'again.rel');
    const [again, original] = [
      flatten(parseFirmware(read('again.ihx'))),
      whole.subarray(start, start + 0x10000),
    ];
    expect(again.length).toBe(original.length);
    expect(again.findIndex((byte, at) => byte !== original[at])).toBe(-1);
  }
}

it.each(['debuggee', 'floats', 'far-calls'])(
  'sdasrab assembles the listing of %s to the same bytes',
  (name) => expectRoundTrip(imagePath(findRom(name)), loadImage(findRom(name))),
);

it('sdasrab assembles the listing of 80 KB of noise, with symbols inside instructions', () => {
  let seed = 1;
  const bytes = Uint8Array.from({ length: 0x14000 }, () => (seed = (seed * 48271) % 0x7fffffff) >> 8);
  const names = ['a', 'hl', 'twin', 'twin', 'odd.name', 'far'];
  writeFileSync(path('noise.bin'), bytes);
  writeFileSync(
    path('noise.noi'),
    names.map((name, at) => `DEF ${name} 0x${(at * 0x3a01).toString(16)}\n`).join(''),
  );
  return expectRoundTrip('noise.bin', { chunks: [{ address: 0, bytes }] });
});
