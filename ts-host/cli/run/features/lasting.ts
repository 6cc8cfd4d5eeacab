// What is saved whatever ends a run: --flash, --battery, --storage and --save-state.
import type { Options } from '../../../tools/harness/options';
import type { RunSession } from '../session';

export async function attachLasting(session: RunSession, options: Options): Promise<void> {
  const { machine, files } = session;
  const { stored } = session.program;
  for (const kind of stored?.kept ?? [])
    if (kind !== 'storage') files.protect(options[kind]!, `the file of --${kind}`);
  if (stored) session.use({ start: () => stored.keep(machine), finish: () => stored.save() });
  const { saveState } = options;
  if (saveState === undefined) return;
  const file = files.reserve(saveState, '--save-state');
  const { saveSnapshot } = await import('../../save-snapshot');
  session.use({ finish: () => saveSnapshot(machine, file, saveState) });
}
