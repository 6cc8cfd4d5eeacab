// The kernel's locks on open files. Every container of a host sees them, and they end with their holder.
import { createRequire } from 'node:module';

interface Addon {
  tryLock(descriptor: number, options: { shared: boolean }): boolean;
}

/** `unsupported` where the addon has no build, as on Alpine, or the file system has no locks. */
export type LockResult = 'taken' | 'busy' | 'unsupported';

let addon: Addon | null | undefined;

function loadAddon(): Addon | null {
  try {
    // Its version is pinned, since 1.6.0 crashes Node 20 as it loads.
    return createRequire(import.meta.url)('fs-native-extensions') as Addon;
  } catch {
    return null;
  }
}

/** The lock lasts until the descriptor is closed. Except on Windows, a second call changes its kind. */
export function tryKernelLock(descriptor: number, kind: 'shared' | 'exclusive'): LockResult {
  if (addon === undefined) addon = loadAddon();
  if (!addon) return 'unsupported';
  try {
    return addon.tryLock(descriptor, { shared: kind === 'shared' }) ? 'taken' : 'busy';
  } catch (error) {
    // Windows has a code of its own for a lock that is held.
    return (error as NodeJS.ErrnoException).code === 'EBUSY' ? 'busy' : 'unsupported';
  }
}
