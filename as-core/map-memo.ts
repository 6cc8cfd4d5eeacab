// The last few sets of tables below the XPC window, each with all that it was made from. Firmware that changes
// a bank or MMIDR mostly changes it back.
import * as L from './layout';

const ENTRIES = 4;
const BANKS_SIZE = 4 * L.BANK_SIZE;
const RULES_SIZE = 0x100;
const PAGES_SIZE = L.XPC_PAGES - L.PHYSICAL_PAGES;
const MAPPINGS_SIZE = L.XPC_MAPPINGS - L.MAPPINGS;

// An entry starts with `settings`.
const AT_BANKS = 16;
const AT_RULES = AT_BANKS + BANKS_SIZE;
const AT_PAGES = AT_RULES + RULES_SIZE;
const AT_MAPPINGS = AT_PAGES + PAGES_SIZE;
const ENTRY_SIZE = AT_MAPPINGS + MAPPINGS_SIZE;

const MEMO = memory.data(ENTRIES * ENTRY_SIZE, 16);
let oldest = 0;

/** `protection` is never 0, so this matches no unused entry. */
function settings(protection: i32): v128 {
  const segments = load<i32>(L.STACKSEG) | (load<i32>(L.DATASEG) << 8) | (load<i32>(L.SEGSIZE) << 16);
  const options = load<i32>(L.MMIDR) | (load<i32>(L.RAMSR) << 8) | (load<i32>(L.RST28_IS_NOP) << 16);
  return i32x4(segments, options, load<i32>(L.HOST_PORT), protection);
}

function same(a: usize, b: usize, size: usize): bool {
  let difference = i32x4.splat(0);
  for (let at: usize = 0; at < size; at += 32) {
    difference = v128.or(difference, v128.xor(v128.load(a + at), v128.load(b + at)));
    difference = v128.or(difference, v128.xor(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  return !v128.any_true(difference);
}

/** `memory.copy` is a call out of Wasm, which costs more than these few bytes. */
function copy(to: usize, from: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += 16) v128.store(to + at, v128.load(from + at));
}

/** True if it has put the right tables in place. */
export function recallTables(protection: i32): bool {
  const wanted = settings(protection);
  for (let entry = MEMO; entry < MEMO + ENTRIES * ENTRY_SIZE; entry += ENTRY_SIZE) {
    if (v128.any_true(v128.xor(wanted, v128.load(entry)))) continue;
    if (!same(entry + AT_BANKS, L.BANKS, BANKS_SIZE) || !same(entry + AT_RULES, L.PAGE_RULES, RULES_SIZE))
      continue;
    copy(L.PHYSICAL_PAGES, entry + AT_PAGES, PAGES_SIZE);
    copy(L.MAPPINGS, entry + AT_MAPPINGS, MAPPINGS_SIZE);
    return true;
  }
  return false;
}

export function rememberTables(protection: i32): void {
  const entry = MEMO + oldest * ENTRY_SIZE;
  oldest = (oldest + 1) % ENTRIES;
  v128.store(entry, settings(protection));
  copy(entry + AT_BANKS, L.BANKS, BANKS_SIZE);
  copy(entry + AT_RULES, L.PAGE_RULES, RULES_SIZE);
  copy(entry + AT_PAGES, L.PHYSICAL_PAGES, PAGES_SIZE);
  copy(entry + AT_MAPPINGS, L.MAPPINGS, MAPPINGS_SIZE);
}
