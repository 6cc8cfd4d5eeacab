// Finds a loop that comes back to the same registers and memory. The host vouches for its I/O, and skips it.
import { step } from './interpreter';
import { closeJournal, memoryIsUnchanged, openJournal } from './journal';
import * as L from './layout';
import { clocksLeft, hasTime, instructionCount } from './meter';

const SAVED = memory.data(L.REGISTERS_SIZE, 8);

function registersAreUnchanged(): bool {
  for (let slot: usize = 0; slot < <usize>L.REGISTERS_SIZE; slot += 8) {
    if (load<u64>(SAVED + slot) != load<u64>(slot)) return false;
  }
  return true;
}

/** Takes at least one step. True if it is back where it started, with time left. */
function stepRound(maxSteps: i32): bool {
  const pc = load<i32>(L.PC);
  while (maxSteps-- > 0 && hasTime()) {
    step();
    if (load<i32>(L.PC) == pc) return hasTime();
  }
  return false;
}

/** Runs until PC has come round that often. Returns a PASS_ value, and leaves the pass's cost in IDLE_CLOCKS. */
export function runIdlePass(maxSteps: i32, rounds: i32): i32 {
  for (let slot: usize = 0; slot < <usize>L.REGISTERS_SIZE; slot += 8)
    store<u64>(SAVED + slot, load<u64>(slot));
  const clocks = load<i32>(L.SLICE_LENGTH) - clocksLeft();
  const instructions = instructionCount();
  openJournal();
  let cameRound = true;
  while (cameRound && rounds-- > 0) cameRound = stepRound(maxSteps);
  const unchanged = cameRound && registersAreUnchanged() && memoryIsUnchanged();
  closeJournal();
  store<i32>(L.IDLE_CLOCKS, load<i32>(L.SLICE_LENGTH) - clocksLeft() - clocks);
  store<i32>(L.IDLE_INSTRUCTIONS, instructionCount() - instructions);
  return unchanged ? L.PASS_UNCHANGED : cameRound ? L.PASS_CHANGED : L.PASS_LEFT;
}
