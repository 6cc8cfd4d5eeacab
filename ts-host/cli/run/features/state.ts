import { InputError } from '../../../common/errors';
import type { Machine } from '../../../machine/machine';
import { readUserFile } from '../../../node/read-file';
import type { RunFlags } from '../flags';
import type { RunSession } from '../session';

export async function loadSnapshot(machine: Machine, path: string): Promise<void> {
  const bytes = await readUserFile(path);
  try {
    machine.restore(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot load ${path}: ${error.message}`) : error;
  }
}

/** Must come before any feature that looks at the machine's time or pins. */
export async function attachState(session: RunSession, { loadState, saveState }: RunFlags): Promise<void> {
  const { machine, files } = session;
  if (loadState !== undefined) {
    await loadSnapshot(machine, loadState);
    files.protect(loadState, 'the snapshot to load');
  }
  if (saveState === undefined) return;
  const file = files.reserve(saveState, '--save-state');
  session.use({ finish: () => file.replace(machine.snapshot()) });
}
