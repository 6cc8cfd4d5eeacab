// The checks `returns` and `bounds`. They see only marked writes, calls and returns, and the block runner takes the rest.
import { PROBE_FRAMES } from '../../../as-core/layout';
import { isReplaying } from '../../chip/outside';
import { InputError } from '../../common/errors';
import type { Target } from '../debug/debugger/target';
import { BoundsCheck } from './bounds';
import type { Reporter } from './finding';
import { ReturnsCheck } from './returns';

export interface OverflowChecks {
  /** Returns the function that brings back the calls that are open now, after a restore. */
  remember(): () => void;
  stop(): void;
}

export function startOverflowChecks(
  target: Target,
  reporters: { returns?: Reporter; bounds?: Reporter },
): OverflowChecks {
  const { system } = target;
  if (system.frameWatcher) throw new InputError('This machine has the checks returns or bounds already');
  const returns = new ReturnsCheck(system, reporters.returns);
  const bounds = reporters.bounds && new BoundsCheck(target, reporters.bounds);
  system.frameWatcher = {
    returnWritten: (location) => void (isReplaying(system) || returns.written(location)),
    frameClosed: (slot, isUsed) => returns.closed(slot, isUsed && !isReplaying(system)),
    ranAcross: (from, to) => void (isReplaying(system) || bounds?.ranAcross(from, to)),
  };
  const stopProbing = system.engines.probe(PROBE_FRAMES);
  const restored = (): void => {
    returns.slots = [];
    bounds?.resume();
  };
  system.restores.add(restored);
  const stopListening = system.resets.add(() => {
    returns.slots = [];
    bounds?.begin(true);
  });
  bounds?.begin(system.core.instructions === 0);
  return {
    remember() {
      const { slots } = returns;
      return () => (returns.slots = slots);
    },
    stop() {
      stopListening();
      system.restores.delete(restored);
      returns.slots = [];
      bounds?.end();
      stopProbing();
      system.frameWatcher = null;
    },
  };
}
