import { InputError } from '../../../common/errors';
import { LastingFile } from '../../../node/lasting-file';
import type { RunFlags } from '../flags';
import { isBoardFile } from '../../machine-options';
import type { RunSession } from '../session';

const lastingFiles = (flags: RunFlags): (readonly ['flash' | 'battery', LastingFile])[] =>
  (['flash', 'battery'] as const).flatMap((kind) =>
    flags[kind] === undefined ? [] : [[kind, new LastingFile(flags[kind], `--${kind}`)] as const],
  );

/** Keeps other runs off `--flash` and `--battery` until the process ends. It must come before they are read. */
export async function lockLasting(flags: RunFlags): Promise<void> {
  const files = lastingFiles(flags).map(([, file]) => file);
  if (files.length === 2 && files[0].target === files[1].target)
    throw new InputError(`${files[1].path} cannot be both --flash and --battery`);
  for (const file of files) await file.lock();
}

/** Saves `--flash` and `--battery`, whatever ends the run. */
export function attachLasting(session: RunSession, flags: RunFlags): void {
  const { machine, files } = session;
  if (isBoardFile(flags.board)) files.protect(flags.board, 'the board description');
  const savers = { flash: () => machine.saveFlash(), battery: () => machine.saveBattery() };
  for (const [kind, file] of lastingFiles(flags)) {
    files.protect(file.path, `the file of --${kind}`);
    session.use({ finish: () => file.replace(savers[kind]()) });
  }
}
