import { stat } from 'node:fs/promises';
import { plugSimif } from '../../../machine/attach-simif';
import { systemOf } from '../../../machine/machine';
import { readUserFile } from '../../../node/read-file';
import type { RunFlags } from '../flags';
import { ExitStatus } from '../../exit-status';
import type { RunSession } from '../session';

/** Unlike firmware, a program's input may be empty. */
export async function readSimifInput(path: string | undefined): Promise<Uint8Array | undefined> {
  if (path === undefined) return undefined;
  const stats = await stat(path).catch(() => undefined);
  return stats?.isFile() && stats.size === 0 ? undefined : readUserFile(path);
}

export async function attachSimif(
  session: RunSession,
  { simif, simifIn, simifOut }: RunFlags,
): Promise<void> {
  if (simif === undefined) return;
  const input = await readSimifInput(simifIn);
  if (simifIn !== undefined) session.files.protect(simifIn, 'the input of --simif-in');
  const output =
    simifOut === undefined
      ? undefined
      : session.sinkFor(session.files.open(simifOut, '--simif-out').toStream(), simifOut);
  const stdout = session.sinkFor(process.stdout, 'stdout');
  const listeners = [(byte: number) => stdout.put(byte)];
  session.printers.push((listener) => listeners.push(listener));

  plugSimif(systemOf(session.machine), simif, {
    input,
    print: (byte) => listeners.forEach((listener) => listener(byte)),
    writeOutput: (byte) => output?.put(byte),
    stop: () => session.end({ reason: 'simif', status: ExitStatus.OK }),
  });
}
