import { closeSync, existsSync, lstatSync, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { tryKernelLock } from './kernel-lock';
import { examineMark, type MarkNote, pidNamespace, writeNote } from './lock-mark';
import { clearAway, listSidecars, ownSidecar, sweepDrafts } from './sidecars';
import { codeOf } from './system-error';

const ATTEMPTS = 6;
const MAX_PAUSE_MS = 40;
const IN_USE = 'it is in use by another run';

/** By their marks. */
const held = new Map<string, FileLock>();

function releaseAll(): void {
  for (const lock of held.values()) lock.release();
}

/** Clears away the marks of dead runs. Says why the file cannot be had, if another is left. */
function findHolder(target: string, onKilled: (note: MarkNote) => void): string | undefined {
  let refusal: string | undefined;
  for (const mark of listSidecars(target, 'lock')) {
    if (held.has(mark.path)) continue;
    const state = examineMark(mark);
    if (state.owner === 'gone') {
      if (state.note) onKilled(state.note);
      clearAway(mark.path);
    } else if (state.owner === 'alive') refusal = `${IN_USE} (process ${mark.pid})`;
    else refusal ??= `it may be in use in another container; if it is not, remove ${mark.path}`;
  }
  return refusal;
}

/** Makes this process a file's only writer, until `release`, or until the process ends in any way. */
export class FileLock {
  private constructor(
    private readonly mark: string,
    private readonly descriptor: number,
    private readonly note: MarkNote,
  ) {
    if (held.size === 0) process.on('exit', releaseAll);
    held.set(mark, this);
    writeNote(descriptor, note);
  }

  /** `onKilled` gets the note of an earlier holder that never let go. */
  static async take(target: string, onKilled?: (note: MarkNote) => void): Promise<FileLock> {
    for (let attempt = 1; ; attempt++) {
      const lock = FileLock.tryOnce(target, onKilled);
      if (lock instanceof FileLock) return lock;
      if (attempt === ATTEMPTS) throw new Error(lock.refusal);
      // Two that start together both step back, for different times.
      await sleep(Math.random() * MAX_PAUSE_MS);
    }
  }

  /** Each claimant first leaves its own mark and then looks for others, so two can never both win. */
  static tryOnce(
    target: string,
    onKilled: (note: MarkNote) => void = () => {},
  ): FileLock | { refusal: string } {
    const mark = ownSidecar(target, 'lock');
    if (held.has(mark)) throw new Error('this process is using it already');
    let descriptor: number;
    try {
      descriptor = openSync(mark, 'wx');
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      // An earlier process, or one in another container, may have the same number.
      const refusal = findHolder(target, onKilled) ?? (lstatSync(mark, { throwIfNoEntry: false }) && IN_USE);
      return refusal === undefined ? FileLock.tryOnce(target, onKilled) : { refusal };
    }
    const kernelLock = tryKernelLock(descriptor, 'exclusive');
    const note = { hasKernelLock: kernelLock === 'taken', pidNamespace: pidNamespace() };
    const lock = new FileLock(mark, descriptor, note);
    try {
      // A rival that came upon the mark before it was locked takes it for a dead run's.
      const refusal =
        findHolder(target, onKilled) ?? (kernelLock === 'busy' || !existsSync(mark) ? IN_USE : undefined);
      if (refusal === undefined) {
        sweepDrafts(target);
        return lock;
      }
      lock.release();
      return { refusal };
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /** For the next run to tell, should this one be killed. */
  noteSave(savedAt: number): void {
    writeNote(this.descriptor, { ...this.note, savedAt });
  }

  release(): void {
    if (held.get(this.mark) !== this) return;
    held.delete(this.mark);
    if (held.size === 0) process.off('exit', releaseAll);
    clearAway(this.mark);
    closeSync(this.descriptor);
  }
}
