// Tests a condition after each whole store to what it reads.
import { type Machine, systemOf } from '../../../machine/machine';
import { Target } from '../../debug/debugger/target';
import type { Source } from '../../debug/expressions';
import { offsetAddress, SymbolTable } from '../../debug/symbols';
import { type Bytes, WholeStores } from '../../debug/whole-stores';
import { POLL_SECONDS } from '../steps/readings';
import type { Condition } from './condition';

/** Returns the function that ends it. */
export function watchCondition(machine: Machine, condition: Condition, found: () => void): () => void {
  const target = new Target(machine, new SymbolTable());
  const bytesOf = (source: Source): Bytes =>
    Array.from({ length: source.kind === 'memory' ? source.length : 0 }, (_, offset) => {
      const byte = source.kind === 'memory' && target.locate(offsetAddress(source.address, offset), 'data');
      return byte ? [byte.chip.base + byte.offset] : [];
    }).flat();
  const look = (): void => {
    const { holds, sources } = condition.test();
    if (holds) found();
    stores.follow(sources.map(bytesOf));
  };
  const stores = new WholeStores(systemOf(machine), look);
  let cancelPolling = (): void => {};
  // For registers, readings and a changed MMU, of which no store tells.
  const poll = (): void => {
    if (!stores.isUnderWay) look();
    cancelPolling = machine.schedule(POLL_SECONDS, poll);
  };
  poll();
  return () => {
    cancelPolling();
    stores.close();
  };
}
