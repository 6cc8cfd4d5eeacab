import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { launch } from '../ts-host/test-rigs/command-rig';

async function linesOf(example) {
  const script = fileURLToPath(new URL(`${example}/run.js`, import.meta.url));
  const { status, stdout, stderr } = await launch(process.execPath, [script]).ended;
  expect([status, stderr]).toEqual([0, '']);
  return stdout.trimEnd().split('\n');
}

it('multiplies through a device of its own', async () => {
  expect(await linesOf('io-device')).toEqual([50, 100, 150, 200].map((n) => `${n} * 123 = ${n * 123}`));
});

it('counts to six on two boards in turn', async () => {
  const lines = (await linesOf('two-boards')).map((line) => line.replace(/^[\d.]+ ms /, ''));
  expect(lines).toEqual([...[1, 2, 3, 4, 5, 6].map((n) => `${n % 2 ? 'pong' : 'ping'}: got ${n}`), 'ended']);
});
