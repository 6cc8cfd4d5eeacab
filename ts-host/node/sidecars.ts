// Hidden files that a process keeps beside a stored file: its lock and its draft. Each bears its owner's identity,
// so that those of a process that was killed can be told, and cleared away.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { codeOf } from './system-error';

export type SidecarKind = 'lock' | 'tmp';

/** A file's name has at most 255 bytes. */
const MAX_STEM_BYTES = 200;
/** Fields of Linux's /proc/PID/stat, counted from the one after the program's name. */
const Stat = { STATE: 0, START: 19 };

/** When the process began, which tells it from an earlier one of the same number. 0 where the system does not say. */
function startOf(pid: number): number | 'ended' {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
    return 'ZX'.includes(fields[Stat.STATE]) ? 'ended' : Number(fields[Stat.START]);
  } catch {
    return 0;
  }
}

function isAlive(pid: number, start: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return false;
  }
  return [0, start].includes(startOf(pid) as number);
}

function stemOf(target: string): string {
  const name = basename(target);
  if (Buffer.byteLength(name) <= MAX_STEM_BYTES) return `.${name}.r3k-`;
  // It is slow to load, and hardly any run needs it.
  const { createHash } = createRequire(import.meta.url)('node:crypto') as typeof import('node:crypto');
  return `.${createHash('sha1').update(name).digest('hex')}.r3k-`;
}

export function ownSidecar(target: string, kind: SidecarKind): string {
  return join(dirname(target), `${stemOf(target)}${process.pid}-${startOf(process.pid)}.${kind}`);
}

/** Removes what dead processes left beside the file. Returns the other processes that hold a lock on it. */
export function sweepSidecars(target: string): number[] {
  const [folder, stem, own] = [dirname(target), stemOf(target), ownSidecar(target, 'lock')];
  const holders: number[] = [];
  for (const name of readdirSync(folder)) {
    const match = name.startsWith(stem) && /^([1-9]\d*)-(\d+)\.(lock|tmp)$/.exec(name.slice(stem.length));
    const path = join(folder, name);
    if (!match || path === own) continue;
    if (isAlive(Number(match[1]), Number(match[2]))) {
      if (match[3] === 'lock') holders.push(Number(match[1]));
    } else {
      try {
        rmSync(path);
      } catch {
        // Another user's, or swept by another process first. It is in nobody's way.
      }
    }
  }
  return holders;
}
