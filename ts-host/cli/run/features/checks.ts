// --check, in a run that goes on after a finding.
import type { Options } from '../../../tools/harness/options';
import type { Front } from '../../../tools/harness/setup';
import { ExitStatus } from '../../exit-status';
import { tell, tellLines } from '../../messages';
import type { RunSession } from '../session';

const FINDINGS_SHOWN = 25;
const STACKS_SHOWN = 8;

export async function findingsTeller({ check }: Options): Promise<Front['onFinding']> {
  if (!check) return undefined;
  const { findingLines } = await import('../../../tools/checks');
  let count = 0;
  return (finding) => void (++count <= FINDINGS_SHOWN && tellLines(findingLines(finding)));
}

export async function attachChecks(session: RunSession, { check }: Options): Promise<void> {
  const { checks, isTest } = session.harness;
  if (!checks) return;
  const { stackUseText } = await import('../../../tools/checks');
  for (const warning of session.program.symbols().sources.misfits()) tell(warning);
  session.use({
    finish() {
      checks.stop();
      const stacks = checks.stacks().slice(0, STACKS_SHOWN);
      for (const use of stacks) tellLines([stackUseText(use)]);
      if (stacks.length === 0 && check!.includes('stack')) tell('stack: the deepest use was 0 bytes');
      const count = checks.findings.length;
      if (count === 0 || isTest) return;
      const shown = count > FINDINGS_SHOWN ? `, of which the first ${FINDINGS_SHOWN} are shown` : '';
      tell(`--check made ${count} finding${count === 1 ? '' : 's'}${shown}`);
      session.overrule({ reason: 'check', status: ExitStatus.FAILED });
    },
  });
}
