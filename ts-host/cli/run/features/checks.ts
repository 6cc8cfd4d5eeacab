// --check
import type { CheckName } from '../../../tools/checks';
import type { SymbolTable } from '../../../tools/debug/symbols';
import { ExitStatus } from '../../exit-status';
import { tell, tellLines } from '../../messages';
import type { RunSession } from '../session';

const FINDINGS_SHOWN = 25;
const STACKS_SHOWN = 8;

export async function attachChecks(
  session: RunSession,
  checks: readonly CheckName[],
  symbols: SymbolTable,
): Promise<void> {
  const { findingLines, stackUseText, startChecks } = await import('../../../tools/checks');
  const running = startChecks(session.machine, {
    checks,
    symbols,
    onFinding: (finding) =>
      void (running.findings.length <= FINDINGS_SHOWN && tellLines(findingLines(finding))),
  });
  session.use({
    finish() {
      running.stop();
      const stacks = running.stacks().slice(0, STACKS_SHOWN);
      for (const use of stacks) tellLines([stackUseText(use)]);
      if (stacks.length === 0 && checks.includes('stack')) tell('stack: the deepest use was 0 bytes');
      const count = running.findings.length;
      if (count === 0) return;
      const shown = count > FINDINGS_SHOWN ? `, of which the first ${FINDINGS_SHOWN} are shown` : '';
      tell(`--check made ${count} finding${count === 1 ? '' : 's'}${shown}`);
      session.overrule({ reason: 'check', status: ExitStatus.FAILED });
    },
  });
}
