import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';
import { out, outside } from '../../test-rigs/parts-rig';

const { path, r3k, firmware } = createWorkspace();
const [SPCR, IB7CR] = ['0x24', '0x87'];
/** The top left dot of an RCM3700's display. */
const DRAW = out(SPCR, 0x8c) + out(IB7CR, 0x78) + outside(0xe000, 0xaf, 0xb8, 0) + outside(0xe001, 1);
const image = firmware(`${DRAW} loop: inc hl; jr loop`);
mkdirSync(path('tests'));

function take(...steps: string[]) {
  const lines = ['board: rcm3700', `firmware: ../${image}`, 'steps:', ...steps.map((step) => `- ${step}`)];
  writeFileSync(path('tests/a.yaml'), lines.join('\n'));
  return r3k(['test', 'tests/a.yaml']);
}
const shot = (keys: string, part = 'panel') => `take-screenshot: { part-id: ${part}, ${keys} }`;

/** The first eight dots, after the row's filter byte. */
function corner(name: string): number {
  const png = readFileSync(path(`tests/${name}`));
  return inflateSync(png.subarray(png.indexOf('IDAT') + 4))[1];
}

it('saves a picture beside the scenario, and compares later ones with it', async () => {
  expect((await take('delay: 5ms', shot('save-to: shots/dot.png'))).status).toBe(0);
  expect(corner('shots/dot.png')).toBe(0x80);
  expect((await take('delay: 5ms', shot('compare-with: shots/dot.png'))).status).toBe(0);

  const { status, stdout } = await take(shot('compare-with: shots/dot.png, save-to: blank.png'));
  expect([status, corner('blank.png'), corner('shots/dot.png')]).toEqual([1, 0, 0x80]);
  expect(stdout).toContain("panel's picture differs from shots/dot.png: blank.png has it");
});

it.each([
  [shot('save-to: b.png', 'DS1'), 'DS1 is a led, which has no picture'],
  [shot('save-to: a.yaml'), 'save-to must be a path that ends in .png'],
  [shot('compare-with: none.png'), 'cannot read tests/none.png'],
  [shot('compare-with: b.png, save-to: ./b.png'), 'save-to would overwrite'],
  [shot(''), 'take-screenshot needs at least one of save-to, compare-with'],
])('refuses %s before any step is taken', async (step, message) => {
  const { status, stdout } = await take(shot('save-to: first.png'), step);
  expect([status, existsSync(path('tests/first.png'))]).toEqual([2, false]);
  expect(stdout).toContain(`line 5: ${message}`);
});

it('names a file that it cannot write', async () => {
  const { status, stdout } = await take(shot('save-to: a.yaml/b.png'));
  expect([status, stdout]).toEqual([2, expect.stringContaining('line 4: cannot write tests/a.yaml/b.png')]);
});
