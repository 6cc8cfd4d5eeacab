// Runs each stretch of code on the fastest engine that has it.
import { findBlock, hashOf, keyOf } from './blocks';
import { continueBlockMove } from './bulk-copy';
import { runBlockChain } from './generated/block-runner';
import * as host from './host';
import { interpretBlock, step } from './interpreter';
import * as L from './layout';
import { clocksLeft, hasTime, instructionCount } from './meter';
import { codeAddress, refreshXpcWindow } from './mmu';
import { sketchBlock } from './sketch';
import { focusStackWindow } from './stack-window';

/** Code that runs only a few times is not worth decoding. */
function translateIfWorthIt(key: i32): usize {
  if ((key >>> 16) & L.MAPPING_UNCACHED) return 0;
  const counter = L.MISS_COUNTS + hashOf(key);
  const misses = <i32>load<u8>(counter);
  const worthIt = misses >= load<i32>(L.TRANSLATE_AFTER);
  store<u8>(counter, worthIt ? 0 : misses + 1);
  return worthIt ? host.translate(key) : 0;
}

function slotOf(key: i32): usize {
  return L.REGION_SLOTS + (hashOf(key) << 3);
}

/** Runs the region in the slot, and those that it chains to. True if the block runner must go next. */
function runRegions(slot: usize): bool {
  focusStackWindow();
  store<i32>(L.DISTURBED, 0);
  const before = instructionCount();
  const outcome = call_indirect<i32>(load<i32>(slot, 4), load<i64>(L.METER));
  const ran = instructionCount() - before;
  if (ran && outcome != L.PAUSED) store<i32>(L.INTERRUPTS_HELD, 0);
  store<i32>(L.COMPILED_COUNT, load<i32>(L.COMPILED_COUNT) + ran);

  if (outcome == L.NEEDS_INTERPRETER) step();
  else if (outcome == L.REFUSED && load<i32>(L.XPC_ROWS_STALE)) refreshXpcWindow();
  else if (outcome == L.REFUSED) host.regionRefused(keyOf(load<i32>(L.PC)));
  return outcome == L.BAILED_OUT || outcome == L.REFUSED;
}

function countRun(block: usize): void {
  const countdown = load<i32>(block, L.BLOCK_COUNTDOWN) - 1;
  store<i32>(block, countdown, L.BLOCK_COUNTDOWN);
  if (countdown == 0) host.blockIsHot(block);
}

/** Whether a region holds this code, and none that may be entered starts here. The marks are only hints. */
function isInsideRegion(key: i32, mayEnter: bool): bool {
  const marks = load<u8>(codeAddress(key >>> 16, key & 0xffff), L.MARKS);
  return (marks & L.MARK_COMPILED) != 0 && !(mayEnter && marks & L.MARK_ENTRY);
}

/** Runs at least one instruction, and returns how many. */
function runSketch(key: i32, stopsAtRegion: bool): i32 {
  const count = sketchBlock(key, stopsAtRegion);
  if (count == 0 || runBlockChain(L.SKETCH)) step();
  return max(count, 1);
}

export function runBlocks(): void {
  // A sketch would run past the probes.
  const reach = load<i32>(L.PROBES) ? 0 : load<i32>(L.SKETCH_REACH);
  let sketchesLeft = reach;
  let bailedOut = false;
  let afterVolatile = false;
  while (hasTime()) {
    if (load<i32>(L.SUSPENDED_OPCODE)) {
      continueBlockMove();
      continue;
    }
    const key = keyOf(load<i32>(L.PC));
    const slot = slotOf(key);
    const inTail = load<i64>(L.METER) < <i64>load<i32>(L.SLICE_TAIL);
    const mayEnter = !bailedOut && !inTail;
    if (sketchesLeft > 0 && isInsideRegion(key, mayEnter)) {
      sketchesLeft -= runSketch(key, !inTail);
      bailedOut = false;
      continue;
    }
    if (mayEnter && load<i32>(slot) == key) {
      bailedOut = runRegions(slot);
      afterVolatile = false;
      const isNearInterrupt = bailedOut
        ? clocksLeft() <= L.USUAL_DEMAND
        : load<i32>(L.PC) == load<i32>(L.INTERRUPTED_PC);
      sketchesLeft = isNearInterrupt ? reach : 0;
      continue;
    }
    bailedOut = false;

    let block = inline.always(findBlock(key));
    if (!block) block = translateIfWorthIt(key);
    if (block && mayEnter && load<u16>(block, L.BLOCK_REGION)) {
      // Another key had taken the slot.
      store<i32>(slot, key);
      store<i32>(slot, load<u16>(block, L.BLOCK_REGION), 4);
      continue;
    }
    if (!block) {
      interpretBlock();
      continue;
    }
    if (!inTail) countRun(block);
    const interprets = load<u16>(block, L.BLOCK_OPS + L.OP_HANDLER) == L.HANDLER_INTERPRET;
    const isVolatile = interprets && load<i32>(block, L.BLOCK_OPS + L.OP_OPERAND) != 0;
    // Two in a row are most likely a whole routine that keeps being replaced.
    if (isVolatile && afterVolatile) interpretBlock();
    else if (interprets || runBlockChain(block)) step();
    afterVolatile = isVolatile;
  }
}
