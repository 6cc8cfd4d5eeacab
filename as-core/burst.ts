// The core's end of a burst: a run of accesses to a part's data port, which the host settles in one call.
import * as L from './layout';
import { charge, clocksLeft } from './meter';

/** Where this access's byte stands, or 0 if the host must make it. An alarm may be due at the slice's end. */
export function takeBurstByte(access: i32): usize {
  if (access != load<i32>(L.BURST_ADDRESS)) return 0;
  const used = load<i32>(L.BURST_USED);
  const waits = load<i32>(L.BURST_WAIT_STATES);
  if (used == load<i32>(L.BURST_LENGTH) || clocksLeft() <= waits) return 0;
  charge(waits);
  store<i32>(L.BURST_USED, used + 1);
  return L.BURST_BYTES + used;
}
