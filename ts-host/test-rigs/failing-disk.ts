// Stands in for node:fs, and stops at a chosen operation as a kill or a full disk would.
import type * as Fs from 'node:fs';

/** `torn` is a kill that lets through the start of a write. */
export type Mishap = 'kill' | 'torn' | 'full';

const WRITING = [
  'openSync',
  'writeSync',
  'ftruncateSync',
  'fchmodSync',
  'futimesSync',
  'fsyncSync',
  'renameSync',
  'rmSync',
] as const;
const NEEDING_NO_ROOM = ['rmSync', 'futimesSync'];

export const disk = {
  /** Those that change something, since `stopAt`. */
  operations: [] as string[],
  bytesWritten: 0,
  plan: undefined as { step: number; mishap: Mishap } | undefined,
  /** Called in front of each operation. */
  onStep: undefined as ((step: number) => void) | undefined,

  stopAt(step = Infinity, mishap: Mishap = 'kill') {
    Object.assign(disk, { operations: [], bytesWritten: 0, plan: { step, mishap }, onStep: undefined });
  },
  get hasStopped() {
    return disk.operations.length > disk.plan!.step;
  },
};

type Call = (...args: unknown[]) => unknown;
type WriteCall = [descriptor: number, bytes: Uint8Array, offset: number, length: number, at: number];

export function withFailingDisk(fs: typeof Fs) {
  function failWrite([descriptor, bytes, , length, at]: WriteCall, isFirst: boolean) {
    const { step, mishap } = disk.plan!;
    if (isFirst && mishap === 'torn') fs.writeSync(descriptor, bytes, 0, 1 + ((step * 997) % length), at);
    // Linux sets the time before it finds that there is no room.
    if (mishap === 'full') fs.futimesSync(descriptor, new Date(), Date.now() / 1000 + 1);
  }
  const wrap = (name: keyof typeof Fs, real = fs[name] as Call): Call =>
    function (...args) {
      if (!disk.plan || (name === 'openSync' && !`${args[1]}`.startsWith('w'))) return real(...args);
      const index = disk.operations.push(name === 'renameSync' ? `rename to ${args[1]}` : name) - 1;
      disk.onStep?.(index);
      const { step, mishap } = disk.plan;
      const bytes = name === 'writeSync' && args[1] instanceof Uint8Array ? args[1] : undefined;
      if (index < step || (mishap === 'full' && NEEDING_NO_ROOM.includes(name))) {
        disk.bytesWritten += bytes?.length ?? 0;
        // No test here cuts the host's power, so it would only take time.
        return name === 'fsyncSync' ? undefined : real(...args);
      }
      if (bytes) failWrite(args as WriteCall, index === step);
      throw Object.assign(new Error(mishap), { code: 'ENOSPC' });
    };
  return { ...fs, ...Object.fromEntries(WRITING.map((name) => [name, wrap(name)])) };
}
