import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createWorkspace } from '../test-rigs/command-rig';
import { FileLock } from './file-lock';

const { cwd, path } = createWorkspace();

it.each(['flash', 'x'.repeat(250)])(
  'locks one file against this process too, and leaves nothing behind',
  async (name) => {
    const first = await FileLock.take(path(name));
    await expect(FileLock.take(path(name))).rejects.toThrow('this process is using it already');
    (await FileLock.take(path(`${name}2`))).release();
    first.release();
    const second = await FileLock.take(path(name));
    first.release();
    expect(readdirSync(cwd)).toHaveLength(1);
    second.release();
    expect(readdirSync(cwd)).toEqual([]);
  },
);

describe.runIf(process.platform === 'linux')("a mark without the kernel's lock", () => {
  const deadPid = spawnSync('true').pid;
  function leave(name: string, note?: object) {
    writeFileSync(path(name), note ? JSON.stringify(note) : '');
    onTestFinished(() => rmSync(path(name), { force: true }));
  }

  it('holds while its process lives, as that of release 0.1.0 does', async () => {
    const start = readFileSync(`/proc/${process.ppid}/stat`, 'latin1').split(') ').at(-1)!.split(' ')[19];
    leave(`.old.r3k-${process.ppid}-${start}.lock`);
    await expect(FileLock.take(path('old'))).rejects.toThrow(`another run (process ${process.ppid})`);
  });

  it('is cleared once its process is gone', async () => {
    const note = { hasKernelLock: false, pidNamespace: readlinkSync('/proc/self/ns/pid'), savedAt: 7 };
    leave(`.dead.r3k-${deadPid}-1.lock`, note);
    const killed: unknown[] = [];
    (await FileLock.take(path('dead'), (each) => killed.push(each))).release();
    expect([killed, readdirSync(cwd)]).toEqual([[note], []]);
  });

  it('is left to the user if it is from another container', async () => {
    leave(`.far.r3k-${deadPid}-1.lock`, { hasKernelLock: false, pidNamespace: 'pid:[1]' });
    await expect(FileLock.take(path('far'))).rejects.toThrow(
      /another container; if it is not, remove .*\.lock/,
    );
  });
});
