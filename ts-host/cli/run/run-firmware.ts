import { InputError } from '../../common/errors';
import { OutputFiles } from '../../node/output-files';
import type { RunFlags } from './flags';
import { imageFor, isSourceFile } from '../build/image-for';
import { openMachine } from '../open-machine';
import { tellNotices } from '../messages';
import { attachAnalysis } from './features/analysis';
import { attachExpectations } from './features/expect';
import { attachNetwork } from './features/gateway';
import { attachLasting, lockLasting } from './features/lasting';
import { attachLimits } from './features/limits';
import { attachLog } from './features/log';
import { attachNetSocket } from './features/net-socket';
import { attachPcap } from './features/pcap';
import { attachPrintf } from './features/printf';
import { attachRealtime } from './features/realtime';
import { attachSerial } from './features/serial';
import { attachSilence } from './features/silence';
import { attachSimif } from './features/simif';
import { attachState } from './features/state';
import { attachStats } from './features/stats';
import { attachStorage } from './features/storage';
import { attachUntil } from './features/until';
import { attachVcd } from './features/vcd';
import { RunSession } from './session';

/** Looks at its own flags, and does nothing if they are absent. It may refuse the run with an InputError. */
type Feature = (session: RunSession, flags: RunFlags, image?: string) => void | Promise<void>;

const FEATURES: readonly Feature[] = [
  // Its state is in the snapshot.
  attachSimif,
  attachStorage,
  attachState,
  ({ machine }) => tellNotices(machine),
  attachLog,
  attachLimits,
  attachRealtime,
  attachVcd,
  attachStats,
  attachSerial,
  attachPcap,
  attachNetSocket,
  attachNetwork,
  attachSilence,
  attachPrintf,
  attachUntil,
];

const NEEDS: readonly [flag: keyof RunFlags, needs: keyof RunFlags][] = [
  ['simifIn', 'simif'],
  ['simifOut', 'simif'],
  ['vcdPins', 'vcd'],
];

const optionName = (flag: string): string => `--${flag.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** Someone may yet connect to the board, or is watching it live. */
const staysOn = ({ realtime = false, serial = {}, forward, reach, netSocket }: RunFlags): boolean =>
  realtime ||
  (forward ?? reach ?? netSocket) !== undefined ||
  Object.values(serial).some(({ kind }) => kind !== 'stdio' && kind !== 'file');

/** Returns the exit status. */
export async function runFirmware(file: string | undefined, flags: RunFlags): Promise<number> {
  for (const [flag, needs] of NEEDS) {
    if (flag in flags && !(needs in flags))
      throw new InputError(`${optionName(flag)} needs ${optionName(needs)}`);
  }
  const path = file && (await imageFor(file, flags));
  await lockLasting(flags);
  const machine = await openMachine(path, flags, staysOn(flags));
  const files = new OutputFiles();
  const session = new RunSession(machine, files);
  try {
    if (file !== undefined) files.protect(file, isSourceFile(file) ? 'a source file' : 'the firmware');
    for (const attach of FEATURES) await attach(session, flags, path);
    await attachAnalysis(session, flags, path ?? flags.flash ?? 'boot');
    attachExpectations(session, flags);
    attachLasting(session, flags);
    files.begin();
    return await session.run();
  } finally {
    await session.close();
    files.close();
  }
}
