import { tell } from '../../messages';
import type { RunFlags } from '../flags';
import type { RunSession } from '../session';

/** Loads `--storage`, and saves it whatever ends the run. It must come before a snapshot is loaded. */
export async function attachStorage(session: RunSession, { storage: folder }: RunFlags): Promise<void> {
  if (folder === undefined) return;
  const { HeldStorage } = await import('../../../node/storage-folder');
  const storage = await HeldStorage.open(session.machine, folder, '--storage');
  session.use({
    start: () => storage.warning && tell(storage.warning),
    finish: () => storage.save(),
    close: () => storage.release(),
  });
  for (const path of storage.paths) session.files.protect(path, 'an image of --storage');
}
