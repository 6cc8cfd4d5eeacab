import { appendFileSync, cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { createWorkspace, launch, R3K, sending } from '../test-rigs/command-rig';

const { cwd, path, firmware } = createWorkspace();
const [SCRIPT, CACHE] = [path('run-main.cjs'), path('run-main.cjs.cache')];
const image = firmware(`${sending('hi')} jr .`);

function runCopy(change: () => void, ...args: string[]) {
  for (const name of ['run-main.cjs', 'run-main.cjs.cache']) cpSync(join(dirname(R3K), name), path(name));
  cpSync(R3K, path('r3k.mjs'));
  change();
  const { child, ended } = launch(process.execPath, ['r3k.mjs', 'run', ...args], { cwd });
  child.stdin.end();
  return ended;
}

it.each([
  ['as it was built', () => {}],
  ['missing', () => rmSync(CACHE)],
  ['cut off', () => truncateSync(CACHE, readFileSync(SCRIPT).length + 1000)],
  ['of a shorter script', () => appendFileSync(SCRIPT, '\n')],
])('runs with its bytecode %s', async (_, change) => {
  expect(await runCopy(change, image)).toEqual({ status: 0, stdout: 'hi', stderr: '' });
});

it('does not run the bytecode of another script of the same length', async () => {
  const change = () =>
    writeFileSync(SCRIPT, readFileSync(SCRIPT, 'utf8').replace('Exit status:', 'EXIT STATUS:'));
  expect((await runCopy(change, '--help')).stdout).toContain('EXIT STATUS:');
});
