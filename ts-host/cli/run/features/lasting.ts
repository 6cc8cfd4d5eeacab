// What is saved whatever ends a run: --flash, --battery, --storage and --save-state.
import { InputError } from '../../../common/errors';
import type { StoredName } from '../../../node/harness/program';
import { LastingFile } from '../../../node/lasting-file';
import type { Options } from '../../../tools/harness/options';
import type { RunSession } from '../session';

type Lasting = readonly (readonly ['flash' | 'battery', LastingFile])[];

/** Keeps other runs off `--flash` and `--battery` until the process ends. It must come before they are read. */
export async function lockLasting(options: Options, kept: readonly StoredName[]): Promise<Lasting> {
  const lasting = kept.flatMap((kind) =>
    kind === 'storage' ? [] : [[kind, new LastingFile(options[kind]!, `--${kind}`)] as const],
  );
  const files = lasting.map(([, file]) => file);
  if (files.length === 2 && files[0].target === files[1].target)
    throw new InputError(`${files[1].path} cannot be both --flash and --battery`);
  for (const file of files) await file.lock();
  return lasting;
}

export function attachLasting(session: RunSession, { saveState }: Options, lasting: Lasting): void {
  const { machine, files, program } = session;
  session.use({ finish: () => program.storage?.save() });
  const savers = { flash: () => machine.saveFlash(), battery: () => machine.saveBattery() };
  for (const [kind, file] of lasting) {
    files.protect(file.path, `the file of --${kind}`);
    session.use({ finish: () => file.replace(savers[kind]()) });
  }
  if (saveState === undefined) return;
  const file = files.reserve(saveState, '--save-state');
  session.use({ finish: () => file.replace(machine.snapshot()) });
}
