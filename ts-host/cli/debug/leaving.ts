import { statusOfSignal } from '../exit-status';
import { messageOf, tell } from '../messages';
import type { Debuggee } from './debuggee';

/** Saves --storage also when the process is ended from outside, or in a hurry. */
export function keepStorageAtExit(debuggee: Debuggee): void {
  if (!debuggee.keepsStorage) return;
  for (const signal of ['SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => process.exit(statusOfSignal(signal)));
  process.on('exit', () => {
    try {
      debuggee.keepStorage();
    } catch (error) {
      tell(messageOf(error));
    }
  });
}
