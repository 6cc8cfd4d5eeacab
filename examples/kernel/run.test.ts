import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { expectedOutput, findRom } from '../../test-roms/catalog';
import { launch } from '../../ts-host/test-rigs/command-rig';

it("prints the kernel's report, and the register behind each violation", async () => {
  const script = fileURLToPath(new URL('run.js', import.meta.url));
  const { status, stdout, stderr } = await launch(process.execPath, [script]).ended;
  expect([status, stdout]).toEqual([0, expectedOutput(findRom('kernel'))]);
  expect(stderr.match(/\w+$/gm).sort()).toEqual(['EDMR', 'PEUER', 'STKLLR', 'WPHR']);
});
