import { hex } from '../../common/hex';
import { addressWithin, Unwinder } from '../debug/debugger/backtrace';
import type { Target } from '../debug/debugger/target';
import { addressOfPhysical, readVariable } from '../debug/symbols';

const FRAMES_SEARCHED = 16;

function localAt(target: Target, logical: number): string | undefined {
  const { machine, symbols } = target;
  for (const frame of new Unwinder(target).frames(FRAMES_SEARCHED)) {
    const owner = symbols.functionAt(addressWithin(frame));
    for (const variable of owner?.locals ?? []) {
      if (variable.location.kind !== 'stack') continue;
      const offset = logical - (readVariable(machine, symbols, variable, frame).address?.logical ?? Infinity);
      if (offset < 0 || offset >= variable.type.size) continue;
      return `${owner!.name}'s ${variable.name}${offset > 0 ? `+0x${offset.toString(16)}` : ''}`;
    }
  }
  return undefined;
}

/** `count at 0xA004`, `main's line+0x3 at 0xDFF1`, or `the RAM at 0xB000`. */
export function describeData(target: Target, address: number, isPhysical: boolean): string {
  const { symbols, system } = target;
  const where = isPhysical ? addressOfPhysical(system, address, 'data') : { logical: address & 0xffff };
  const match = symbols.symbolAt(where, 'data');
  const name =
    (isPhysical ? undefined : localAt(target, where.logical)) ??
    (match?.symbol.kind === 'data' ? symbols.nameAt(where, 'data') : 'the RAM');
  return `${name} at ${isPhysical ? `physical address ${hex(address, 5)}` : hex(where.logical, 4)}`;
}
