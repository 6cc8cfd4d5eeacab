import type { RunFlags } from '../flags';
import { ExitStatus } from '../../exit-status';
import { tell } from '../../messages';
import type { RunSession } from '../session';

/** Returns a function that takes a stream's bytes in turn, and tells when the latest of them spell `text`. */
function textMatcher(text: string): (byte: number) => boolean {
  const wanted = Buffer.from(text);
  const latest = Buffer.alloc(wanted.length);
  let count = 0;
  return (byte) => {
    latest[count++ % latest.length] = byte;
    if (count < wanted.length || byte !== wanted[wanted.length - 1]) return false;
    return wanted.every((each, index) => each === latest[(count + index) % latest.length]);
  };
}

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
