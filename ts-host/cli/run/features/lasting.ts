import { InputError } from '../../../common/errors';
import type { LastingFile } from '../../../node/lasting-file';
import type { RunFlags } from '../flags';
import { isBoardFile } from '../../machine-options';
import type { RunSession } from '../session';

/** Saves `--flash` and `--battery`, whatever ends the run. It must come after the features that open outputs. */
export async function attachLasting(session: RunSession, flags: RunFlags): Promise<void> {
  const { machine, files } = session;
  if (isBoardFile(flags.board)) files.protect(flags.board, 'the board description');
  const savers = { flash: () => machine.saveFlash(), battery: () => machine.saveBattery() };
  let other: LastingFile | undefined;
  for (const kind of ['flash', 'battery'] as const) {
    const path = flags[kind];
    if (path === undefined) continue;
    const { LastingFile } = await import('../../../node/lasting-file');
    const file = new LastingFile(path, `--${kind}`);
    if (file.target === other?.target) throw new InputError(`${path} cannot be both --flash and --battery`);
    files.protect(path, `the file of --${kind}`);
    session.use({ finish: () => file.replace(savers[kind]()) });
    other = file;
  }
}
