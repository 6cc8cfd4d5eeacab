import type { Value } from '../values';
import { type Exit, forEachStatement, Phi, type RegionCode, type Statement } from './ir';

/** Counts in each node how often something that matters uses it. Dead flags and dead loads stay at 0. */
export function countUses(code: RegionCode): void {
  const pending: Value[] = [];
  const useExit = ({ pc, cost, values }: Exit): void => void pending.push(pc, cost, ...values);
  const visit = (statement: Statement): unknown => {
    switch (statement.kind) {
      case 'read':
        return (statement.result.source = statement.address);
      case 'define':
        return (statement.result.source = statement.value);
      case 'load':
        return (statement.result.source = statement.anchor.pointer);
      case 'store':
        return pending.push(statement.value, statement.anchor.pointer);
      case 'mapXpc':
        return pending.push(statement.row);
      case 'charge':
        return pending.push(statement.cost);
      case 'call':
        return pending.push(...statement.operands);
      case 'branch':
        return pending.push(statement.condition);
      case 'exitIf':
      case 'exitIfShort':
        pending.push(statement.condition);
        return useExit(statement.exit);
      case 'save':
      case 'exit':
        return useExit(statement.exit);
    }
  };
  for (const block of code) forEachStatement(block, visit);

  while (pending.length > 0) {
    const value = pending.pop()!;
    if (typeof value === 'number' || value.uses++ > 0) continue;
    if (value instanceof Phi) pending.push(...value.inputs);
    else if (value.operator === 'input') pending.push(value.source);
    else pending.push(value.left, value.right);
  }
}
