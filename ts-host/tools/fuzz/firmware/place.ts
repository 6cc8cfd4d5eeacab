// Failures at one place are most likely one bug.
import { LAST_COMPUTED_JUMP } from '../../../../as-core/layout';
import { hex } from '../../../common/hex';
import { backtraceOf } from '../../debug/debugger/backtrace';
import { Target } from '../../debug/debugger/target';
import { addressOf } from '../../debug/symbols';
import type { TestFailure } from '../../harness/failure';
import type { Stand } from './stand';

/** With no symbols, a loop is known by the stretch of this many bytes that it lies in. */
const STRETCH = 0x100;

/** Names the kind of the failure that has just ended a case, and where it is. */
export function placeOf({ harness, system }: Stand, failure: TestFailure): string {
  const { table } = harness.symbols();
  const { pc, xpc } = failure.kind === 'reset' ? system.resetAt : system.cpu.registers;
  const within = (logical: number): string =>
    table.functionAt(addressOf(logical, xpc))?.name ??
    `the code near ${hex(logical - (logical % STRETCH), 4)}`;
  const finding = harness.checks?.findings[0];
  if (finding) {
    const frames = finding.backtrace.map(({ place }) => place);
    return `${finding.check} at ${(frames.find(({ source }) => source) ?? frames[Math.min(1, frames.length - 1)]).text}`;
  }
  if (failure.kind === 'crash' || failure.kind === 'fault' || failure.message.includes('address 0'))
    return `crash after the jump at ${table.describe(addressOf(system.core.memory.get(LAST_COMPUTED_JUMP), xpc))}`;
  if (failure.kind === 'reset') return `watchdog reset in ${within(pc)}`;
  if (failure.kind === 'violation') return `violation in ${within(pc)}`;
  if (failure.kind === 'fail-on') return failure.message;
  const { end } = harness.trial;
  if (end && end !== 'halted') {
    const said = new TextDecoder().decode(harness.transcript.recent.slice().subarray(-200));
    return (
      /([^\n]*): Assertion .*\n*$/.exec(said)?.[1].replace(/^/, 'assert at ') ??
      `exit with status ${end.status}`
    );
  }
  // The outermost function but main: a loop that hangs may call others.
  const callers = backtraceOf(new Target(harness.machine, table), 16).map(({ place }) => place.function);
  const hung = callers.filter((name) => name !== undefined && name !== 'main').at(-1);
  return `${failure.step || 'the last step'} fails, with the CPU in ${hung ?? within(pc)}`;
}
