import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** A linker or an editor writes several files, or one in pieces. */
const SETTLE_MS = 150;
const MOST_SETTLINGS = 20;

function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    // A pipe has been read once and for all.
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';
  } catch {
    return '';
  }
}

/**
 * Tells whether files have changed since they were read. It asks the file system each time, which
 * also works across an editor's save by renaming, on a network drive, and for a file that is yet to come.
 */
export class FileWatch {
  private readonly stamps = new Map<string, string>();

  /** Call it before reading them, so that a change during the read is not missed. */
  add(paths: Iterable<string>): void {
    for (const path of paths) if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  /** True once they have changed and come to rest. */
  async takeChange(): Promise<boolean> {
    if (!this.update()) return false;
    for (let wait = 0; wait < MOST_SETTLINGS; wait++) {
      await sleep(SETTLE_MS);
      if (!this.update()) break;
    }
    return true;
  }

  private update(): boolean {
    let changed = false;
    for (const [path, earlier] of this.stamps) {
      this.stamps.set(path, stampOf(path));
      changed ||= this.stamps.get(path) !== earlier;
    }
    return changed;
  }
}
