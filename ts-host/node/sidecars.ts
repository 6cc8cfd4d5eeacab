// Hidden files beside a stored file. A process's lock and its draft bear its identity, so that those of a process
// that was killed can be told, and cleared away.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { codeOf } from './system-error';

export type SidecarKind = 'lock' | 'tmp';

export interface Sidecar {
  readonly path: string;
  readonly pid: number;
  readonly start: number;
}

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

/** It knows only the processes of this container. */
export function isOwnerAlive({ pid, start }: Sidecar): boolean {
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

export const sidecarOf = (target: string, ending: string): string =>
  join(dirname(target), stemOf(target) + ending);

export const ownSidecar = (target: string, kind: SidecarKind): string =>
  sidecarOf(target, `${process.pid}-${startOf(process.pid)}.${kind}`);

export function listSidecars(target: string, kind: SidecarKind): Sidecar[] {
  const [folder, stem] = [dirname(target), stemOf(target)];
  return readdirSync(folder).flatMap((name) => {
    const match = name.startsWith(stem) && /^([1-9]\d*)-(\d+)\.(lock|tmp)$/.exec(name.slice(stem.length));
    if (!match || match[3] !== kind) return [];
    return { path: join(folder, name), pid: Number(match[1]), start: Number(match[2]) };
  });
}

export function clearAway(path: string): void {
  try {
    rmSync(path);
  } catch {
    // Another user's, or cleared by another process first. It is in nobody's way.
  }
}

export function sweepDrafts(target: string): void {
  for (const draft of listSidecars(target, 'tmp')) if (!isOwnerAlive(draft)) clearAway(draft.path);
}
