import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { ownSidecar, sweepDrafts } from './sidecars';

/** Follows links, even to a file that does not exist yet. */
export function targetOf(path: string): string {
  if (fs.statSync(path, { throwIfNoEntry: false })) return fs.realpathSync(path);
  const folder = fs.realpathSync(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  return isLink ? targetOf(resolve(folder, fs.readlinkSync(path))) : resolve(folder, basename(path));
}

/** Writes a draft beside the file, and gives it the file's name once it is all on the disk. */
export function replaceFile(target: string, fill: (descriptor: number) => void): void {
  const draft = ownSidecar(target, 'tmp');
  sweepDrafts(target);
  const descriptor = fs.openSync(draft, 'wx');
  try {
    try {
      const old = fs.statSync(target, { throwIfNoEntry: false });
      if (old) fs.fchmodSync(descriptor, old.mode);
      fill(descriptor);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(draft, target);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}
