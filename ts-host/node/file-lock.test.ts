import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createWorkspace } from '../test-rigs/command-rig';
import { lockFile } from './file-lock';

const { cwd, path } = createWorkspace();

it.each(['flash', 'x'.repeat(250)])(
  'locks one file against this process too, and leaves nothing behind',
  async (name) => {
    const unlock = await lockFile(path(name));
    await expect(lockFile(path(name))).rejects.toThrow('this process is using it already');
    (await lockFile(path(`${name}2`)))();
    unlock();
    const unlockAgain = await lockFile(path(name));
    unlock();
    expect(readdirSync(cwd)).toHaveLength(1);
    unlockAgain();
    expect(readdirSync(cwd)).toEqual([]);
  },
);
