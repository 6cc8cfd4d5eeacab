// What is saved whatever ends a run: --flash, --battery, --storage and --save-state.
import type { Options } from '../../../tools/harness/options';
import type { RunSession } from '../session';

/** It must be the last feature, since a run that is refused saves nothing. */
export async function attachLasting(session: RunSession, options: Options): Promise<void> {
  const { machine, files } = session;
  const { stored } = session.program;
  const { saveState } = options;
  for (const kind of stored?.kept ?? [])
    if (kind !== 'storage') files.protect(options[kind]!, `the file of --${kind}`);
  session.use({ finish: () => stored?.save() });
  if (saveState !== undefined) {
    const file = files.reserve(saveState, '--save-state');
    const { saveSnapshot } = await import('../../save-snapshot');
    session.use({ finish: () => saveSnapshot(machine, file, saveState) });
  }
  stored?.keep(machine);
}
