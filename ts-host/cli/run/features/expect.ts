// --expect and --fail-on
import { hex } from '../../../common/hex';
import { textMatcher } from '../../../common/text-matcher';
import { ExitStatus } from '../../exit-status';
import { tell } from '../../messages';
import type { RunFlags } from '../flags';
import type { RunSession } from '../session';

/** Attach it after the features that print. */
export function attachExpectations(session: RunSession, { expect = [], failOn = [] }: RunFlags): void {
  if (expect.length + failOn.length === 0) return;
  const { machine } = session;
  const awaited = new Set(expect);
  let forbidden: string | undefined;
  const watch = (text: string, onSeen: () => void): void => {
    for (const listen of session.printers) {
      const completes = textMatcher(text);
      listen((byte) => completes(byte) && onSeen());
    }
  };
  for (const text of failOn)
    watch(text, () => {
      const when = `${machine.seconds.toFixed(6)} s (PC ${hex(machine.registers.pc, 4)})`;
      forbidden ??= `--fail-on: the firmware sent ${JSON.stringify(text)} at ${when}`;
      session.end({ reason: 'fail-on', status: ExitStatus.FAILED });
    });
  for (const text of awaited)
    watch(text, () => {
      awaited.delete(text);
      if (awaited.size === 0) session.end({ reason: 'expect', status: ExitStatus.OK });
    });
  session.use({
    finish({ reason }) {
      if (forbidden !== undefined) {
        tell(forbidden);
        return session.overrule({ reason: 'fail-on', status: ExitStatus.FAILED });
      }
      for (const text of awaited) tell(`--expect: the firmware never sent ${JSON.stringify(text)}`);
      if (awaited.size > 0) session.overrule({ reason, status: ExitStatus.FAILED });
    },
  });
}
