import { COPY_PASS_CLOCKS } from './generated/opcodes';
import { step, suspendedEntry } from './interpreter';
import * as L from './layout';
import { clearDownTo, clearUpTo } from './marks';
import { charge, clocksLeft, hasTime } from './meter';
import { pageOf } from './mmu';

/** How many bytes from `logical` on, in that direction, are plain. `end` is the page table's field for it. */
function plainRun(logical: i32, end: usize, up: bool): i32 {
  const above = load<i32>(pageOf(logical) + end) - logical;
  return up || above <= 0 ? above : (logical & 0xfff) + 1;
}

function waitsOf(logical: i32): i32 {
  return load<i32>(pageOf(logical), L.PAGE_WAITS) >> L.METER_SHIFT;
}

function copy(from: i32, to: i32, count: i32, stride: i32): void {
  // Where the destination lies just ahead of the source, the chip copies what it has just written.
  const lead = (to - from) * stride;
  if (count < 16 || (lead > 0 && lead < count)) {
    for (let i = 0; i != count * stride; i += stride) store<u8>(to + i, load<u8>(from + i));
    return;
  }
  const lowest = stride > 0 ? 0 : 1 - count;
  memory.copy(to + lowest, from + lowest, count);
}

/** Goes on with the suspended block move: one pass in the interpreter, and as many others as can go at once. */
export function continueBlockMove(): void {
  const io = load<i32>(L.SUSPENDED_IO);
  if (io == 0) copyInBulk();
  if (io == L.EXTERNAL_IO) moveThroughBurst();
  else step();
}

/** If one pass moves a byte between memory and the open burst, the next ones do the same at the same cost. */
function moveThroughBurst(): void {
  const access = load<i32>(L.BURST_ADDRESS);
  const used = load<i32>(L.BURST_USED) + 1;
  const writes = (access & L.BURST_WRITES) != 0;
  const pointer: usize = writes ? L.HL : L.DE;
  const address = load<i32>(pointer) + 1;
  const clocksBefore = clocksLeft();
  step();
  if (access < 0 || load<i32>(L.BURST_ADDRESS) != access || load<i32>(L.BURST_USED) != used) return;
  const portStays = load<i32>(writes ? L.DE : L.HL) == (access & 0xffff);
  if (!portStays || load<i32>(pointer) != address || (address & 0xfff) == 0 || !hasTime()) return;

  const passClocks = clocksBefore - clocksLeft();
  let count = min(load<i32>(L.BC) - 1, (clocksLeft() - 1) / passClocks);
  count = min(count, load<i32>(L.BURST_LENGTH) - used);
  count = min(count, plainRun(address, writes ? L.PAGE_READ_END : L.PAGE_WRITE_END, true));
  if (count <= 0) return;
  const inMemory = address + load<i32>(pageOf(address), L.PAGE_DELTA);
  if (!writes) count = clearUpTo(inMemory, inMemory + count) - inMemory;

  if (writes) memory.copy(L.BURST_BYTES + used, inMemory, count);
  else memory.copy(inMemory, L.BURST_BYTES + used, count);
  store<i32>(L.BURST_USED, used + count);
  store<i32>(pointer, (address + count) & 0xffff);
  store<i32>(L.BC, load<i32>(L.BC) - count);
  charge(count * passClocks);
}

function copyInBulk(): void {
  const entry = suspendedEntry();
  if ((entry & (L.ENTRY_COPIES_UP | L.ENTRY_COPIES_DOWN)) == 0) return;
  const up = (entry & L.ENTRY_COPIES_UP) != 0;
  const source = load<i32>(L.HL);
  const destination = load<i32>(L.DE);
  const passClocks = COPY_PASS_CLOCKS + waitsOf(source) + waitsOf(destination);

  let count = min(load<i32>(L.BC) - 1, (clocksLeft() - 1) / passClocks);
  count = min(count, min(plainRun(source, L.PAGE_READ_END, up), plainRun(destination, L.PAGE_WRITE_END, up)));
  if (count <= 0) return;
  const to = destination + load<i32>(pageOf(destination), L.PAGE_DELTA);
  count = up ? clearUpTo(to, to + count) - to : to + 1 - clearDownTo(to + 1, to + 1 - count);

  const stride = up ? 1 : -1;
  copy(source + load<i32>(pageOf(source), L.PAGE_DELTA), to, count, stride);
  store<i32>(L.HL, (source + count * stride) & 0xffff);
  store<i32>(L.DE, (destination + count * stride) & 0xffff);
  store<i32>(L.BC, load<i32>(L.BC) - count);
  charge(count * passClocks);
}
