import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { inScratchFolder } from '../../test-roms/build/build-rom';
import { R3K } from '../../ts-host/test-rigs/command-rig';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

it("builds, runs and debugs the README's C program", () =>
  inScratchFolder(async (cwd) => {
    const [, source] = /```c\n([^`]*)```/.exec(readFileSync(here('../../README.md'), 'utf8'));
    writeFileSync(join(cwd, 'sum.c'), source);
    execFileSync(here('build.sh'), ['sum.c'], { cwd });
    const r3k = (command: string, input = '') =>
      execFileSync(process.execPath, [R3K, command, 'sum.ihx'], { cwd, input, encoding: 'utf8' });

    const sum = (100 * 101) / 2;
    expect(r3k('run')).toBe(`sum: ${sum}\n`);
    expect(r3k('debug', 'break sum.c:6\ncontinue\nprint sum\nreverse-step\n')).toMatch(
      new RegExp(`sum = ${sum}\\b.*\\n.*at sum.c:5>.*in the past`),
    );
  }));
