// A sketch is a block that is decoded on the spot, run once and forgotten. An interrupt lands at another place each
// time, and in large firmware the cached blocks around it have long left the processor's cache.
import * as O from './generated/opcodes';
import { entryAt } from './interpreter';
import * as L from './layout';
import { clocksLeft } from './meter';
import { codeAddress, waitStates } from './mmu';

const MAPPING_SIZE = 1 << L.MAPPING_SHIFT;
/** With no prefix. */
const LONGEST_INSTRUCTION = 4;
const EACH_BYTE = 0x01010101;
const JUMP_BACK_TWO = 0xfe;

/** The low `count` bytes of four. */
function lowBytes(count: i32): i32 {
  return <i32>(((<u64>1) << (count << 3)) - 1);
}

/**
 * Decodes into SKETCH as far as the slice can get, and returns how many instructions that is. It takes only bytes
 * that are marked as code, since the block runner will not write to those.
 */
export function sketchBlock(key: i32, stopsAtRegion: bool): i32 {
  const mapping = key >>> 16;
  if (mapping & L.MAPPING_UNCACHED) return 0;
  const waits = waitStates(mapping >> L.MAPPING_WAIT_SHIFT);
  let pc = key & 0xffff;
  const lastStart = (pc | (MAPPING_SIZE - 1)) - LONGEST_INSTRUCTION;
  const delta = codeAddress(mapping, pc) - pc;
  let room = clocksLeft();
  let count = 0;
  let telling = (L.MARK_CODE | L.MARK_BREAK) * EACH_BYTE;
  let op: usize = L.SKETCH + L.BLOCK_OPS;

  while (pc <= lastStart && room > 0 && count < L.MAX_SKETCH) {
    const bytes = load<i32>(pc + delta);
    let entry = entryAt(0, bytes & 0xff);
    let lead = 1;
    if (!(entry & L.ENTRY_IN_SKETCHES)) {
      const page = O.pageAfter(bytes & 0xff);
      if (page) entry = entryAt(page, (bytes >> 8) & 0xff);
      else if ((bytes & 0xff) == O.RST28 && mapping & L.MAPPING_RST28_IS_NOP) entry = entryAt(0, O.NOP);
      lead += <i32>(page != 0);
    }
    const operandBytes = (entry >> L.ENTRY_OPERANDS_SHIFT) & 3;
    const length = lead + operandBytes;
    const operand = (bytes >>> (lead << 3)) & lowBytes(operandBytes);

    const marks = load<i32>(pc + delta, L.MARKS) & telling;
    telling |= stopsAtRegion ? L.MARK_ENTRY : 0;
    const unfit = (marks ^ (L.MARK_CODE * EACH_BYTE)) & lowBytes(length);
    if (unfit | (~entry & L.ENTRY_IN_SKETCHES)) break;
    const isLast = entry & (L.ENTRY_ENDS_BLOCK | L.ENTRY_SETS_XPC);
    // Only the interpreter tells the host of a jump to itself.
    if (isLast && entry & L.ENTRY_PLAIN_JUMP && operand == (operandBytes == 1 ? JUMP_BACK_TWO : pc)) break;

    const clocks = ((entry >> L.ENTRY_CLOCKS_SHIFT) & 0x3f) + length * waits;
    store<u16>(op, L.FIRST_HANDLER + (entry & L.ENTRY_INDEX_MASK), L.OP_HANDLER);
    store<u8>(op, clocks, L.OP_CLOCKS);
    store<u8>(op, length | select(L.OP_PRIVILEGED, 0, entry & L.ENTRY_PRIVILEGED), L.OP_SHAPE);
    store<i32>(op, operand, L.OP_OPERAND);
    op += L.OP_SIZE;
    count++;
    pc += length;
    room -= clocks;
    if (isLast) break;
  }
  store<u64>(op, L.HANDLER_END_OF_BLOCK);
  store<i32>(L.SKETCH, key, L.BLOCK_KEY);
  store<u16>(L.SKETCH, pc, L.BLOCK_END);
  return count;
}
