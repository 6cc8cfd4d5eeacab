import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../common/errors';
import { causeOf, codeOf } from '../system-error';

const PREFIX = 'r3k-build-';
/** A process in another container looks dead from here, so a young folder is left alone. */
const ABANDONED_MS = 3600_000;

const folders = new Set<string>();
let hasSwept = false;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Removes what killed processes left behind. */
function sweep(): void {
  for (const name of readdirSync(tmpdir())) {
    const pid = Number(new RegExp(`^${PREFIX}(\\d{1,9})-\\w{6}$`).exec(name)?.[1]);
    const path = join(tmpdir(), name);
    try {
      if (pid && !isRunning(pid) && Date.now() - statSync(path).mtimeMs > ABANDONED_MS)
        removeScratchFolder(path);
    } catch {
      // It is another user's.
    }
  }
}

export function removeScratchFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  folders.delete(folder);
}

/** It lasts until it is removed, or the process exits. */
export function makeScratchFolder(): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), `${PREFIX}${process.pid}-`));
    folders.add(folder);
    if (!hasSwept) {
      hasSwept = true;
      process.on('exit', () => folders.forEach(removeScratchFolder));
      sweep();
    }
    return folder;
  } catch (error) {
    throw new InputError(`cannot make a folder to build in, in ${tmpdir()}: ${causeOf(error)}`);
  }
}
