// Tests a condition after each store to what it reads. The CPU stores a wide variable a byte at a time, so the
// test waits until the store is whole.
import { type Machine, systemOf } from '../../../machine/machine';
import { Target } from '../../debug/debugger/target';
import type { Source } from '../../debug/expressions';
import { offsetAddress, SymbolTable } from '../../debug/symbols';
import { POLL_SECONDS } from '../steps/readings';
import type { Condition } from './condition';

/** No more than this lies between two bytes of one store. */
const SETTLE_CLOCKS = 100;
/** Firmware that stays at a higher priority for this many is in no interrupt. */
const MOST_SETTLINGS = 200;

/** Returns the function that ends it. */
export function watchCondition(machine: Machine, condition: Condition, found: () => void): () => void {
  const { memory, core, context, userAlarms } = systemOf(machine);
  const target = new Target(machine, new SymbolTable());
  const watched = new Map<number, () => void>();
  /** The bytes of the store that is under way. */
  const stored = new Set<number>();
  let [cancelSettling, cancelPolling] = [(): void => {}, (): void => {}];

  const locationsOf = (source: Source): number[] =>
    Array.from({ length: source.kind === 'memory' ? source.length : 0 }, (_, offset) => {
      const byte = source.kind === 'memory' && target.locate(offsetAddress(source.address, offset), 'data');
      return byte ? [byte.chip.base + byte.offset] : [];
    }).flat();
  const follow = (sources: readonly Source[]): void => {
    const wanted = new Set(sources.flatMap(locationsOf));
    for (const [location, unwatch] of watched)
      if (!wanted.has(location)) void (unwatch(), watched.delete(location));
    for (const location of wanted) {
      if (watched.has(location)) continue;
      watched.set(
        location,
        memory.watchWrites(location, () => beforeWrite(location)),
      );
      core.shortenSlice(0);
    }
  };
  const look = (): void => {
    stored.clear();
    const { holds, sources } = condition.test();
    if (holds) found();
    follow(sources);
  };
  const settle = (priority: number, wasInterrupted = false, patience = MOST_SETTLINGS): void => {
    const { cpu, main } = context.scheduler;
    cancelSettling();
    cancelSettling = userAlarms.schedule(Math.ceil((SETTLE_CLOCKS * main.hz) / cpu.hz), () => {
      // An interrupt may have come between the bytes. The rest of them then follow its end.
      const isInterrupted = core.priority > priority && patience > 0;
      if (isInterrupted || wasInterrupted) settle(priority, isInterrupted, patience - 1);
      else look();
    });
  };
  const beforeWrite = (location: number): void => {
    // A byte that comes again starts the next store, so the last is whole.
    if (stored.has(location)) look();
    stored.add(location);
    settle(core.priority);
  };
  // For registers, readings and a changed MMU, of which no store tells.
  const poll = (): void => {
    if (stored.size === 0) look();
    cancelPolling = machine.schedule(POLL_SECONDS, poll);
  };
  poll();
  return () => {
    cancelSettling();
    cancelPolling();
    follow([]);
  };
}
