import { hex } from '../../../common/hex';
import { systemOf } from '../../../machine/machine';
import type { Options } from '../../../tools/harness/options';
import { ExitStatus } from '../../exit-status';
import type { RunSession } from '../session';

/** Both limits count from the start of this run. A scenario keeps its own time. */
export function attachLimits(session: RunSession, options: Options): void {
  const { maxCycles = Infinity } = options;
  const maxTime = session.harness.isTest ? Infinity : (options.maxTime ?? Infinity);
  if (maxCycles === Infinity && maxTime === Infinity) return;
  const { machine } = session;
  const { scheduler } = systemOf(machine).context;
  const lastCycle = machine.cycles + maxCycles;
  // In whole ticks, so that where the slices fall cannot change the rounding.
  const lastTick = scheduler.now + Math.round(maxTime * scheduler.main.hz);
  const reach = (option: string): void => {
    const message = `reached ${option} (PC ${hex(machine.registers.pc, 4)})`;
    session.end({ reason: 'limit', status: ExitStatus.LIMIT, message });
  };
  session.use({
    limit(slice) {
      slice.cycles = Math.min(slice.cycles, lastCycle - machine.cycles);
      slice.seconds = Math.min(slice.seconds, (lastTick - scheduler.now) / scheduler.main.hz);
    },
    afterSlice() {
      if (machine.cycles >= lastCycle) reach('--max-cycles');
      else if (scheduler.now >= lastTick) reach('--max-time');
    },
  });
}
