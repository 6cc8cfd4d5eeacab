// How the harness's verdict, --expect and --until end a run.
import { hex } from '../../../common/hex';
import type { Options } from '../../../tools/harness/options';
import { wantData } from '../../../tools/harness/output/search';
import { ExitStatus } from '../../exit-status';
import { tell, tellLines } from '../../messages';
import type { Ending } from '../ending';
import type { RunSession } from '../session';

/** Ends the run once all of the texts have come. Returns those that have not. */
function awaitTexts(session: RunSession, reason: string, texts: readonly string[]): ReadonlySet<string> {
  const awaited = new Set(texts);
  for (const text of awaited)
    session.harness.transcript.watch(wantData(text), () => {
      if (awaited.delete(text) && awaited.size === 0) session.end({ reason, status: ExitStatus.OK });
    });
  return awaited;
}

export function attachVerdict(session: RunSession, { until, expect = [] }: Options): void {
  const { machine, harness } = session;
  const { trial, isTest } = harness;
  const unsent = awaitTexts(session, 'until', until === undefined ? [] : [until]);
  // With a scenario they are its last step.
  const awaited = awaitTexts(session, 'expect', isTest ? [] : expect);
  const ending = (): Ending | undefined => {
    const [verdict] = trial.verdicts;
    if (!verdict?.failure) return verdict && { reason: 'passed', status: ExitStatus.OK };
    const { kind } = verdict.failure;
    return { reason: kind === 'step' ? 'failed' : kind, status: ExitStatus.FAILED };
  };
  session.use({
    afterSlice() {
      if (trial.verdicts.length > 0) session.end(ending()!);
    },
    finish({ reason, status }) {
      for (const text of unsent) tell(`the firmware never sent ${JSON.stringify(text)}`);
      const failure = trial.verdicts[0]?.failure;
      if (failure) {
        const when = `at ${machine.seconds.toFixed(6)} s (PC ${hex(machine.registers.pc, 4)})`;
        const cause = isTest ? 'the scenario failed: ' : failure.kind === 'fail-on' ? '--fail-on: ' : '';
        tell(`${cause}${failure.headline}${isTest || !cause ? ',' : ''} ${when}`);
        for (const line of failure.details) tellLines([`  ${line}`]);
        return session.overrule(ending()!);
      }
      for (const text of awaited) tell(`--expect: the firmware never sent ${JSON.stringify(text)}`);
      if (isTest) tell(trial.isPlaying ? 'the run ended before the scenario did' : 'the scenario passed');
      if (awaited.size > 0 || (trial.isPlaying && status === ExitStatus.OK))
        session.overrule({ reason, status: ExitStatus.FAILED });
    },
  });
}
