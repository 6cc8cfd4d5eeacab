// The reference engine: fetches, decodes and runs one instruction.
import { fetchFromHost, selectIoSpace } from './bus';
import { execute, FALLS_THROUGH } from './generated/handlers';
import * as O from './generated/opcodes';
import * as host from './host';
import * as L from './layout';
import { charge, countInstruction, endSlice, hasTime } from './meter';
import { codeAddress, mappingOf, waitStates } from './mmu';
import { endBlockMove } from './priority';
import { noteCompare, probeBlockMove, probeFlow } from './probes';

const LONGEST_INSTRUCTION = L.MAX_PREFIXES + 4;
const MAPPING_SIZE = 1 << L.MAPPING_SHIFT;

let fetchWaits = 0;
let lastEntry = 0;

function fetchAnywhere(logical: i32): i32 {
  const mapping = mappingOf(logical);
  fetchWaits += waitStates(mapping >> L.MAPPING_WAIT_SHIFT);
  return mapping & L.MAPPING_UNCACHED ? fetchFromHost(logical) : load<u8>(codeAddress(mapping, logical));
}

/** `plain` is where the whole instruction lies in Wasm memory, or 0 if each byte must be looked for. */
function fetch(plain: i32, pc: i32, offset: i32): i32 {
  return plain ? load<u8>(plain + offset) : fetchAnywhere((pc + offset) & 0xffff);
}

export function entryAt(page: i32, opcode: i32): i32 {
  return load<i32>(O.OPCODE_TABLE + (((page << 8) | opcode) << 2));
}

export function suspendedEntry(): i32 {
  return entryAt(O.PAGE_ED, load<i32>(L.SUSPENDED_OPCODE));
}

function runBlockMovePass(): void {
  const io = load<i32>(L.SUSPENDED_IO);
  selectIoSpace(io);
  execute(suspendedEntry() & L.ENTRY_INDEX_MASK, 0, 0, false, io != 0);
  if (load<i32>(L.BC)) return;
  store<i32>(L.PC, load<i32>(L.SUSPENDED_NEXT));
  endBlockMove();
  finishInstruction();
}

function finishInstruction(): void {
  countInstruction();
  store<i32>(L.INTERPRETED_COUNT, load<i32>(L.INTERPRETED_COUNT) + 1);
}

function executeProbed(entry: i32, location: i32, operand: i32, next: i32, altd: bool, io: bool): i32 {
  const kind = entry >>> L.ENTRY_PROBE_SHIFT;
  const left = load<i32>(kind == L.KIND_COMPARE_WORD ? L.HL : L.A);
  const target = execute(entry & L.ENTRY_INDEX_MASK, operand, next, altd, io);
  if (kind >= L.KIND_BRANCH) probeFlow(entry, location, target);
  else if (kind && !altd && load<i32>(L.PROBES) & L.PROBE_COMPARES)
    noteCompare(left, kind == L.KIND_COMPARE_WORD);
  return target;
}

/** One instruction, or one pass of a block move. */
export function step(): void {
  if (load<i32>(L.SUSPENDED_OPCODE)) {
    runBlockMovePass();
    return;
  }
  const pc = load<i32>(L.PC);
  const mapping = mappingOf(pc);
  if ((load<u8>(codeAddress(mapping, pc), L.MARKS) & L.MARK_BREAK) != 0 && host.breakpoint()) {
    endSlice();
    return;
  }

  const nearEdge = (pc & (MAPPING_SIZE - 1)) > MAPPING_SIZE - LONGEST_INSTRUCTION;
  const plain = nearEdge || mapping & L.MAPPING_UNCACHED ? 0 : codeAddress(mapping, pc);
  let length = 0;
  fetchWaits = 0;
  let altd = false;
  let io = 0;
  let prefixes = 0;
  let opcode = inline.always(fetch(plain, pc, length++));
  for (; prefixes < L.MAX_PREFIXES; prefixes++) {
    if (opcode == O.ALTD) altd = true;
    else if (opcode == O.IOI) io = L.INTERNAL_IO;
    else if (opcode == O.IOE) io = L.EXTERNAL_IO;
    else break;
    opcode = inline.always(fetch(plain, pc, length++));
  }

  let operand = 0;
  let page = O.pageAfter(opcode);
  if (page) {
    opcode = inline.always(fetch(plain, pc, length++));
    const indexedBitPage = opcode == O.CB ? O.indexedBitPageAfter(page) : 0;
    if (indexedBitPage) {
      page = indexedBitPage;
      operand = inline.always(fetch(plain, pc, length++));
      opcode = inline.always(fetch(plain, pc, length++));
    }
  } else if (opcode == O.RST28 && (mapping & L.MAPPING_RST28_IS_NOP) != 0) {
    opcode = O.NOP;
  }

  const entry = entryAt(page, opcode);
  lastEntry = entry;
  if (entry == 0 || ((entry & L.ENTRY_3000A) != 0 && load<i32>(L.IS_3000A) == 0)) {
    store<i32>(L.INTERRUPTS_HELD, 0);
    host.undefinedOpcode();
    endSlice();
    return;
  }
  const operandBits = ((entry >> L.ENTRY_OPERANDS_SHIFT) & 3) << 3;
  for (let shift = 0; shift < operandBits; shift += 8)
    operand |= inline.always(fetch(plain, pc, length++)) << shift;

  const next = (pc + length) & 0xffff;
  const waits = plain ? length * waitStates(mapping >> L.MAPPING_WAIT_SHIFT) : fetchWaits;
  charge(((entry >> L.ENTRY_CLOCKS_SHIFT) & 0x3f) + prefixes * O.PREFIX_CLOCKS + waits);
  store<i32>(L.INTERRUPTS_HELD, entry & L.ENTRY_PRIVILEGED ? 1 : 0);
  if (entry & L.ENTRY_REPEATS) {
    store<i32>(L.SUSPENDED_OPCODE, opcode);
    store<i32>(L.SUSPENDED_IO, io);
    store<i32>(L.SUSPENDED_NEXT, next);
    if (load<i32>(L.PROBES)) probeBlockMove(codeAddress(mapping, pc));
    runBlockMovePass();
    return;
  }

  selectIoSpace(io);
  const target = load<i32>(L.PROBES)
    ? executeProbed(entry, codeAddress(mapping, pc), operand, next, altd, io != 0)
    : execute(entry & L.ENTRY_INDEX_MASK, operand, next, altd, io != 0);
  store<i32>(L.PC, target == FALLS_THROUGH ? next : target);
  finishInstruction();
  if (target == pc && (entry & L.ENTRY_PLAIN_JUMP) != 0) host.signal(L.SIGNAL_JUMP_TO_SELF);
}

/** Runs up to and including the next jump, so that no block is made to start in the middle of this one. */
export function interpretBlock(): void {
  do step();
  while (hasTime() && (lastEntry & (L.ENTRY_ENDS_BLOCK | L.ENTRY_REPEATS)) == 0);
}

export function runInterpreter(): void {
  while (hasTime()) step();
}
