import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../ts-host/test-rigs/command-rig';

const { path, r3k } = createWorkspace();
const scenario = (name: string) => fileURLToPath(new URL(`${name}.yaml`, import.meta.url));
const fuzz = (name: string, runs: number, ...more: string[]) =>
  r3k(['fuzz', 'firmware', scenario(name), '--seed', '1', '--jobs', '1', '--runs', `${runs}`, ...more]);

it('finds bugs behind keywords, a password and an earlier command', async () => {
  const { stdout } = await fuzz('console', 25_000);
  for (const sign of [
    /returns at .*greet/,
    /assert at/,
    /interval 8.*\n.*count/,
    /kestrel.*\n.*rename/,
    /sent: "page/,
  ])
    expect(stdout).toMatch(sign);
});

it('says which lines it has not reached', async () => {
  await fuzz('frames', 1, '--coverage', 'lines.info');
  const lineOf = (text: string) =>
    readFileSync(scenario('frames').replace('.yaml', '.c'), 'utf8')
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1;
  const lcov = readFileSync(path('lines.info'), 'utf8');
  expect(lcov).toContain(`DA:${lineOf('memcpy(record')},1\n`);
  expect(lcov).toContain(`DA:${lineOf('is_open = 2')},0\n`);
});
