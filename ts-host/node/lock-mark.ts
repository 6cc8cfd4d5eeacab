// The file by which a run claims a stored file. Its owner keeps the kernel's lock on it, and a note in it.
import * as fs from 'node:fs';
import { tryKernelLock } from './kernel-lock';
import { isOwnerAlive, type Sidecar } from './sidecars';
import { codeOf } from './system-error';

/** The mark of release 0.1.0 is empty. */
export interface MarkNote {
  readonly hasKernelLock: boolean;
  /** Process numbers mean something only within this. */
  readonly pidNamespace: string;
  /** The wall time of the run's last save, in milliseconds. */
  readonly savedAt?: number;
}

/** A mark of a killed run has its note, if it had one. `unknown` is one from another container, with no lock to try. */
export type MarkState = { owner: 'alive' | 'unknown' } | { owner: 'gone'; note?: MarkNote };

/** Each note covers the last in place, and so needs no new room on a full disk. */
const NOTE_BYTES = 128;

export function pidNamespace(): string {
  try {
    return fs.readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

export function writeNote(descriptor: number, note: MarkNote): void {
  try {
    fs.writeSync(descriptor, JSON.stringify(note).padEnd(NOTE_BYTES), 0);
  } catch {
    // The lock holds without it.
  }
}

function readNote(descriptor: number): MarkNote | undefined {
  try {
    // An owner that ends well removes its mark before it lets go.
    if (fs.fstatSync(descriptor).nlink === 0) return undefined;
    return (JSON.parse(fs.readFileSync(descriptor, 'latin1')) as MarkNote | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export function examineMark(mark: Sidecar): MarkState {
  let descriptor: number;
  try {
    descriptor = fs.openSync(mark.path, 'r');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return { owner: 'gone' };
    return { owner: isOwnerAlive(mark) ? 'alive' : 'unknown' };
  }
  try {
    const lock = tryKernelLock(descriptor, 'shared');
    if (lock === 'busy') return { owner: 'alive' };
    const note = readNote(descriptor);
    // A mark that bears this process's number is an earlier process's.
    if (lock === 'taken' && (note?.hasKernelLock || mark.pid === process.pid)) return { owner: 'gone', note };
    if (note && note.pidNamespace !== pidNamespace()) return { owner: 'unknown' };
    return isOwnerAlive(mark) ? { owner: 'alive' } : { owner: 'gone', note };
  } finally {
    fs.closeSync(descriptor);
  }
}
