// Shows that `r3k fuzz engines` can fail: plants each fault in a temporary copy, and expects it to be found.
// Usage: tsx scripts/planted-faults/main.ts [words of a fault's name]...
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'tsup';
import { type Fault, FAULTS } from './faults';

/** Cases, and not seconds, so that a slow machine finds the same. */
const RUNS = process.env.RUNS ?? '1500';
const SEED = process.env.SEED ?? '1';
const CASE_FAILED = 1;

const copy = mkdtempSync(join(tmpdir(), 'r3k-faults-'));
const inCopy = (path: string): string => join(copy, path);

function buildCopy(folder: string): Promise<void> {
  // It compiles the core only if its sources have changed.
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build-core.ts'], { cwd: copy });
  const entry = { r3k: inCopy('ts-host/cli/main.ts'), 'fuzz-worker': inCopy('ts-host/node/fuzz/worker.ts') };
  return build({ entry, outDir: inCopy(folder), format: 'esm', config: false, clean: true, silent: true });
}

function fuzz(folder: string, ...args: string[]): { status: number | null; lines: string[] } {
  const command = [inCopy(`${folder}/r3k.js`), 'fuzz', ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: copy, encoding: 'utf8' });
  return { status, lines: (stdout || stderr).split('\n') };
}

async function hunt({ file, from, to }: Fault): Promise<{ found: boolean; note: string }> {
  const sound = readFileSync(inCopy(file), 'utf8');
  if (!sound.includes(from)) return { found: false, note: `${file} no longer has ${JSON.stringify(from)}` };
  writeFileSync(inCopy(file), sound.replace(from, to));
  await buildCopy('faulty');
  writeFileSync(inCopy(file), sound);

  const { status, lines } = fuzz(
    'faulty',
    '--seed',
    SEED,
    '--runs',
    RUNS,
    '--no-shrink',
    '--save',
    'case.json',
  );
  if (status !== CASE_FAILED) return { found: false, note: lines[0] };
  if (fuzz('sound', '--replay', 'case.json').status !== 0)
    return { found: false, note: `${lines[0]}, but without the fault too` };
  return { found: true, note: `${lines[0]}: ${lines[1].slice(0, 100)}` };
}

try {
  for (const path of [
    'as-core',
    'translator',
    'ts-host',
    'scripts',
    'asconfig.json',
    'package.json',
    'tsconfig.json',
  ])
    cpSync(path, inCopy(path), { recursive: true });
  symlinkSync(resolve('node_modules'), inCopy('node_modules'));
  await buildCopy('sound');
  const words = process.argv.slice(2);
  const chosen = FAULTS.filter(({ name }) => words.length === 0 || words.some((word) => name.includes(word)));
  let foundCount = 0;
  for (const fault of chosen) {
    const { found, note } = await hunt(fault);
    foundCount += Number(found);
    console.log(`${found ? 'found ' : 'MISSED'} ${fault.name}\n       ${note}`);
  }
  console.log(`${foundCount} of ${chosen.length} faults found`);
  process.exitCode = foundCount > 0 && foundCount === chosen.length ? 0 : 1;
} finally {
  rmSync(copy, { recursive: true });
}
