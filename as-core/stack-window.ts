import * as L from './layout';
import { clearDownTo, clearUpTo } from './marks';
import { pageOf } from './mmu';

function plainEnd(logical: i32): i32 {
  const page = pageOf(logical);
  return min(load<i32>(page, L.PAGE_READ_END), load<i32>(page, L.PAGE_WRITE_END));
}

/** Opens the window as wide as it will go around the next byte to be pushed, unless it is there already. */
export function focusStackWindow(): void {
  const top = (load<i32>(L.SP) - 1) & 0xffff;
  if (<u32>(top - load<i32>(L.WINDOW_LOW)) < load<u32>(L.WINDOW_SIZE)) return;

  let high = min(inline.always(plainEnd(top)), load<i32>(L.STACK_HIGH));
  if (top >= high || top < load<i32>(L.STACK_LOW)) return;
  let low = top & ~0xfff;
  while (low > 0 && inline.always(plainEnd(low - 1)) > low) low -= 0x1000;
  low = max(low, load<i32>(L.STACK_LOW));

  const delta = load<i32>(pageOf(top), L.PAGE_DELTA);
  low = clearDownTo(top + delta, low + delta) - delta;
  high = clearUpTo(top + delta, high + delta) - delta;
  store<i32>(L.WINDOW_LOW, low);
  store<i32>(L.WINDOW_SIZE, high - low);
  store<i32>(L.WINDOW_BASE, low + delta);
  store<i32>(L.WINDOW_WAITS, load<i32>(pageOf(top), L.PAGE_WAITS));
}
