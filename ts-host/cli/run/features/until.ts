import { textMatcher } from '../../../common/text-matcher';
import type { RunFlags } from '../flags';
import { ExitStatus } from '../../exit-status';
import { tell } from '../../messages';
import type { RunSession } from '../session';

/** Attach it after the features that print. */
export function attachUntil(session: RunSession, { until }: RunFlags): void {
  if (until === undefined) return;
  for (const listen of session.printers) {
    const completes = textMatcher(until);
    listen((byte) => completes(byte) && session.end({ reason: 'until', status: ExitStatus.OK }));
  }
  session.use({
    finish({ reason }) {
      if (reason !== 'until') tell(`the firmware never sent ${JSON.stringify(until)}`);
    },
  });
}
