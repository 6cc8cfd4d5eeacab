import { rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ownSidecar, sweepSidecars } from './sidecars';
import { codeOf } from './system-error';

const ATTEMPTS = 6;
const MAX_PAUSE_MS = 40;

const held = new Set<string>();

function release(lock: string): void {
  if (!held.delete(lock)) return;
  rmSync(lock, { force: true });
  if (held.size === 0) process.off('exit', releaseAll);
}

function releaseAll(): void {
  for (const lock of held) release(lock);
}

/**
 * Makes this process the file's only writer, until the returned function is called or the process ends in any way.
 * Each claimant first leaves its own mark and then looks for others, so two can never both win.
 */
export async function lockFile(target: string): Promise<() => void> {
  const lock = ownSidecar(target, 'lock');
  for (let attempt = 1; ; attempt++) {
    try {
      writeFileSync(lock, '', { flag: 'wx' });
    } catch (error) {
      throw codeOf(error) === 'EEXIST' ? new Error('this process is using it already') : error;
    }
    if (held.size === 0) process.on('exit', releaseAll);
    held.add(lock);
    const [holder] = sweepSidecars(target);
    let unlocked = false;
    const unlock = (): void => {
      if (!unlocked) release(lock);
      unlocked = true;
    };
    if (holder === undefined) return unlock;
    unlock();
    if (attempt === ATTEMPTS) throw new Error(`it is in use by another run (process ${holder})`);
    // Two that start together both step back, for different times.
    await sleep(Math.random() * MAX_PAUSE_MS);
  }
}
