// The calls that are open, for the checks `returns` and `bounds`. A write to a marked byte comes here, and the host
// hears only of those that may be at fault. Addresses are Wasm's.
import * as host from './host';
import * as L from './layout';
import { instructionCount } from './meter';
import { pageOf } from './mmu';

/** The most bytes between two writes of one loop. */
const LONGEST_STRIDE = 4;

let serial = 0;
/** Tells one run of a block move from the next. */
let moveSerial = 0;

/** 0 where the stack is not in plain RAM. An empty stack's SP may lie in the next page. */
function stackAddress(below: i32): i32 {
  const logical = (load<i32>(L.SP) - below) & 0xffff;
  const page = pageOf(logical);
  return logical < load<i32>(page, L.PAGE_WRITE_END) ? load<i32>(page, L.PAGE_DELTA) + logical + below : 0;
}

function topFrame(): usize {
  return L.FRAMES + load<i32>(L.FRAME_DEPTH) * L.FRAME_SIZE;
}

/** Closes the calls whose return address lies below that one. `target` is where the CPU has jumped to, or -1. */
function closeBelow(address: i32, target: i32): void {
  while (load<i32>(L.FRAME_DEPTH) > 0) {
    const slot = load<i32>(topFrame());
    if (slot >= address) return;
    const marks = <i32>load<u16>(slot, L.MARKS);
    store<u16>(slot, marks & ~(L.MARK_RETURN * 0x101), L.MARKS);
    store<i32>(L.FRAME_DEPTH, load<i32>(L.FRAME_DEPTH) - 1);
    // The host takes the mark off an address that has been overwritten.
    if (!(marks & L.MARK_RETURN)) host.frameClosed(slot, target == <i32>load<u16>(slot));
    target = -1;
  }
}

export function leaveFrames(target: i32): void {
  closeBelow(stackAddress(1), target);
}

/** After the return address has been pushed. */
export function enterFrame(): void {
  const slot = stackAddress(0);
  if (!slot) return;
  closeBelow(load<i32>(L.FRAME_DEPTH) == L.MAX_FRAMES ? L.MAX_MEMORY : slot + 2, -1);
  store<i32>(L.FRAME_DEPTH, load<i32>(L.FRAME_DEPTH) + 1);
  store<i32>(topFrame(), slot);
  store<i32>(topFrame(), ++serial, 4);
  store<u16>(slot, load<u16>(slot, L.MARKS) | (L.MARK_RETURN * 0x101), L.MARKS);
  store<u8>(slot >> 12, 1, L.MARKED_PAGES);
  store<u8>((slot + 1) >> 12, 1, L.MARKED_PAGES);
}

export function startActivation(): void {
  moveSerial = ++serial;
}

function hasBoundary(from: i32, to: i32): bool {
  for (let at = min(from, to) + 1; at <= max(from, to); at++)
    if (load<u8>(at, L.MARKS) & L.MARK_BOUNDARY) return true;
  return false;
}

/** Follows each instruction's writes near the ends of variables: their stride, and whether one call makes them all. */
function followRun(address: i32): void {
  const pc = load<i32>(L.PC);
  const run = L.RUNS + (pc & (L.RUN_COUNT - 1)) * L.RUN_SIZE;
  const isMoving = load<i32>(L.SUSPENDED_OPCODE) != 0;
  const activation = isMoving ? moveSerial : load<i32>(topFrame(), 4);
  const count = instructionCount();
  const last = load<i32>(run);
  const stride = address - last;
  const isNext = load<i32>(run, 4) == pc && stride != 0 && abs(stride) <= LONGEST_STRIDE;
  // The second byte of one store.
  if (isNext && !isMoving && stride == 1 && load<i32>(run, 12) == count) return;
  const isInOneCall = load<i32>(run, 8) == activation;
  const manner = (stride << 1) | (<i32>isInOneCall);
  const steps = !isNext ? 0 : manner == load<i32>(run, 16) ? load<i32>(run, 20) + 1 : 1;
  store<i32>(run, address);
  store<i32>(run, pc, 4);
  store<i32>(run, activation, 8);
  store<i32>(run, count, 12);
  store<i32>(run, manner, 16);
  store<i32>(run, steps, 20);
  if (steps > (isInOneCall ? 1 : 3) && hasBoundary(last, address)) host.ranAcross(last, address);
}

export function guardedWrite(address: i32, value: i32, marks: i32): void {
  if (marks & L.MARK_RETURN && <i32>load<u8>(address) != value) host.returnWritten(address);
  if (marks & L.MARK_NEAR_END) followRun(address);
}
