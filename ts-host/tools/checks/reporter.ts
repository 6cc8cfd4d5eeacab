import { backtraceOf } from '../debug/debugger/backtrace';
import type { Target } from '../debug/debugger/target';
import type { Finding, Reporter } from './finding';
import type { CheckName } from './names';

const MAX_FRAMES = 32;

export function reporterFor(
  target: Target,
  check: CheckName,
  onFinding: (finding: Finding) => void,
): Reporter {
  const reported = new Set<string>();
  // One memcpy can be at fault for many callers.
  const depth = check === 'returns' || check === 'bounds' ? 2 : 1;
  const keyOf = (frames: Finding['backtrace']): string =>
    frames
      .slice(0, depth)
      .map(({ place }) => place.physical)
      .join();
  const keyNow = (): string =>
    depth > 1
      ? keyOf(backtraceOf(target, depth))
      : String(target.system.memory.physicalAddress(target.pc.logical, 'code'));
  return {
    isNew: (finding) => !reported.has(finding ? keyOf(finding.backtrace) : keyNow()),
    capture: (message) => ({
      check,
      message,
      pc: target.pc.logical,
      cycles: target.cycles,
      backtrace: backtraceOf(target, MAX_FRAMES),
    }),
    report(finding) {
      reported.add(keyOf(finding.backtrace));
      onFinding(finding);
    },
    forget: () => reported.clear(),
  };
}
