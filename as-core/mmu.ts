// Turns the segment registers and the host's bank descriptions into the tables that all engines read.
import * as L from './layout';
import { recallTables, rememberTables } from './map-memo';

const XPC_PAGE = L.XPC_WINDOW >> 12;
const MAPPINGS_PER_PAGE = 4;
const MMIDR_DATA_ONLY = 0x20;
const MECR_FORCES_BANK = 4;
const STALE_ROW_USES = 8;
/** The XPC rows serve both modes, so a page that either may not write takes the slow way. */
const EITHER_PROTECTION = L.PROTECTED_FROM_USER | L.PROTECTED_FROM_SYSTEM;

export function inUserMode(): bool {
  return (load<i32>(L.DUAL_MODE) & load<i32>(L.SU) & 1) != 0;
}

/** The wait states that a bank's or a mapping's two-bit code stands for. */
export function waitStates(code: i32): i32 {
  return (1 << (code & 3)) >> 1;
}

/** Whether RAMSR makes a fetch from here go where data goes. */
function inRamSegment(logical: i32): bool {
  const ramsr = load<i32>(L.RAMSR);
  const size = ramsr & 3;
  return size != 0 && (logical ^ (ramsr << 8)) >> (9 + size) == 0;
}

export function physicalAddress(logical: i32, isFetch: bool): i32 {
  const page = logical >> 12;
  if (page >= XPC_PAGE) return (logical + (load<i32>(L.XPC) << 12)) & 0xfffff;
  if (page >= stackSegmentPage()) return (logical + (load<i32>(L.STACKSEG) << 12)) & 0xfffff;

  const inDataSegment = page >= dataSegmentPage();
  const physical = inDataSegment ? (logical + (load<i32>(L.DATASEG) << 12)) & 0xfffff : logical;
  const mmidr = load<i32>(L.MMIDR);
  if (isFetch && (mmidr & MMIDR_DATA_ONLY) != 0 && !inRamSegment(logical)) return physical;
  const inversions = inDataSegment ? mmidr >> 2 : mmidr;
  return physical ^ ((inversions & 1) << 16) ^ ((inversions & 2) << 18);
}

export function quadrantOf(logical: i32, physical: i32): i32 {
  const mecr = load<i32>(L.MECR);
  return logical >= L.XPC_WINDOW && (mecr & MECR_FORCES_BANK) != 0 ? mecr & 3 : physical >> 18;
}

export function bankOf(quadrant: i32): usize {
  return L.BANKS + quadrant * L.BANK_SIZE;
}

export function wasmAddress(bank: usize, physical: i32): i32 {
  const offset = (physical ^ load<i32>(bank, L.BANK_INVERT)) & load<i32>(bank, L.BANK_MASK);
  return load<i32>(bank, L.BANK_BASE) + offset;
}

export function codeAddress(mapping: i32, logical: i32): i32 {
  return ((mapping << 12) + logical) & (L.MAX_MEMORY - 1);
}

export function pageRules(physical: i32): i32 {
  return load<u8>(physical >> 12, L.PAGE_RULES);
}

export function protectionInForce(): i32 {
  return inUserMode() ? L.PROTECTED_FROM_USER : L.PROTECTED_FROM_SYSTEM;
}

export function pageOf(logical: i32): usize {
  return L.PAGES + ((logical >> 8) & 0xf0);
}

export function mappingOf(logical: i32): i32 {
  return load<u16>((logical >> L.MAPPING_SHIFT) << 1, L.MAPPINGS);
}

function describePage(entry: usize, logical: i32, physical: i32, protection: i32): void {
  const bank = bankOf(inline.always(quadrantOf(logical, physical)));
  const rules = pageRules(physical);
  const port = load<i32>(L.HOST_PORT);
  const end = port >> 12 == logical >> 12 ? port : logical + 0x1000;
  const readable = load<i32>(bank, L.BANK_READABLE) != 0 && (rules & L.READS_WATCHED) == 0;
  // Compiled code reads through a pointer that it checked for writing.
  const writable = readable && load<i32>(bank, L.BANK_WRITABLE) != 0 && (rules & protection) == 0;
  store<i32>(entry, wasmAddress(bank, physical) - logical, L.PAGE_DELTA);
  store<i32>(entry, readable ? end : 0, L.PAGE_READ_END);
  store<i32>(entry, writable ? end : 0, L.PAGE_WRITE_END);
  store<i32>(entry, waitStates(load<i32>(bank, L.BANK_WAIT_CODE)) << L.METER_SHIFT, L.PAGE_WAITS);
}

function extendEnd(field: usize, boundary: i32): void {
  if (load<i32>(field) == boundary) store<i32>(field, max(boundary, load<i32>(field, L.PAGE_SIZE)));
}

/** Lets an access run on from this page into the next, if that simply continues it. */
function joinWithNext(entry: usize, boundary: i32): void {
  const next = entry + L.PAGE_SIZE;
  if (load<i32>(entry, L.PAGE_DELTA) != load<i32>(next, L.PAGE_DELTA)) return;
  if (load<i32>(entry, L.PAGE_WAITS) != load<i32>(next, L.PAGE_WAITS)) return;
  inline.always(extendEnd(entry + L.PAGE_READ_END, boundary));
  inline.always(extendEnd(entry + L.PAGE_WRITE_END, boundary));
}

function describeMapping(logical: i32, physical: i32): i32 {
  const bank = bankOf(inline.always(quadrantOf(logical, physical)));
  let mapping = ((wasmAddress(bank, physical) >> 12) - (logical >> 12)) & L.MAPPING_PAGE_MASK;
  mapping |= load<i32>(bank, L.BANK_WAIT_CODE) << L.MAPPING_WAIT_SHIFT;
  if (load<i32>(L.RST28_IS_NOP)) mapping |= L.MAPPING_RST28_IS_NOP;
  return load<i32>(bank, L.BANK_READABLE) ? mapping : mapping | L.MAPPING_UNCACHED;
}

function fillPageMappings(at: usize, mapping: i32): void {
  store<u64>(at, <u64>mapping * 0x0001000100010001);
}

function stackSegmentPage(): i32 {
  return load<i32>(L.SEGSIZE) >> 4;
}

function dataSegmentPage(): i32 {
  return load<i32>(L.SEGSIZE) & 15;
}

/** No run of plain pages crosses into another segment, so that each can be remapped alone. */
function joinsNext(page: i32): bool {
  return page + 1 < XPC_PAGE && page + 1 != stackSegmentPage() && page + 1 != dataSegmentPage();
}

/** After a change of mode, which changes nothing but what may be written. */
export function mapProtection(): void {
  const protection = protectionInForce();
  // A run of plain writes is one of plain reads that stops at the first page that cannot be written.
  let limit = L.XPC_WINDOW;
  for (let page = XPC_PAGE - 1; page >= 0; page--) {
    const entry = L.PAGES + page * L.PAGE_SIZE;
    const isProtected = pageRules(load<i32>(L.PHYSICAL_PAGES + page * 4)) & protection;
    const isWritable = (<i32>(isProtected == 0)) & (<i32>(load<i32>(L.UNPROTECTED_ENDS + page * 4) != 0));
    limit = select(limit, page << 12, isWritable);
    store<i32>(entry, select(min(limit, load<i32>(entry, L.PAGE_READ_END)), 0, isWritable), L.PAGE_WRITE_END);
  }
  closeStackWindow();
}

export function mapStackSegment(): void {
  mapPages(stackSegmentPage(), XPC_PAGE);
}

export function mapDataSegment(): void {
  mapPages(dataSegmentPage(), min(stackSegmentPage(), XPC_PAGE));
}

/** Maps all that lies below the XPC window. */
export function mapSegments(): void {
  const protection = protectionInForce();
  if (recallTables(protection)) {
    closeStackWindow();
    return;
  }
  mapPages(0, XPC_PAGE);
  rememberTables(protection);
}

function mapPages(firstPage: i32, endPage: i32): void {
  for (let page = endPage - 1; page >= firstPage; page--) {
    const logical = page << 12;
    const physical = inline.always(physicalAddress(logical, false));
    inline.always(describePage(pageOf(logical), logical, physical, 0));
    store<i32>(L.PHYSICAL_PAGES + page * 4, physical);
    store<i32>(L.UNPROTECTED_ENDS + page * 4, load<i32>(pageOf(logical), L.PAGE_WRITE_END));
    if (pageRules(physical) & protectionInForce()) store<i32>(pageOf(logical), 0, L.PAGE_WRITE_END);
    if (inline.always(joinsNext(page))) inline.always(joinWithNext(pageOf(logical), logical + 0x1000));
    const mappings = L.MAPPINGS + page * MAPPINGS_PER_PAGE * 2;
    if (page != load<i32>(L.RAMSR) >> 4 || (load<i32>(L.RAMSR) & 3) == 0) {
      const isSplit = load<i32>(L.MMIDR) & MMIDR_DATA_ONLY;
      const fetched = isSplit ? physicalAddress(logical, true) : physical;
      fillPageMappings(mappings, inline.always(describeMapping(logical, fetched)));
      continue;
    }
    for (let part = 0; part < MAPPINGS_PER_PAGE; part++) {
      const address = logical + (part << L.MAPPING_SHIFT);
      store<u16>(mappings + part * 2, describeMapping(address, physicalAddress(address, true)));
    }
  }
  closeStackWindow();
}

export function mapXpcWindow(): void {
  const row = L.XPC_ROWS + load<i32>(L.XPC) * L.XPC_ROW_SIZE;
  v128.store(L.XPC_PAGES, v128.load(row));
  v128.store(L.XPC_PAGES + L.PAGE_SIZE, v128.load(row, L.PAGE_SIZE));
  v128.store(L.XPC_MAPPINGS, v128.load(row, L.XPC_ROW_MAPPINGS));
  if (load<i32>(L.WINDOW_LOW) >= L.XPC_WINDOW) closeStackWindow();
}

function isWritableThroughXpc(physical: i32): bool {
  const bank = bankOf(inline.always(quadrantOf(L.XPC_WINDOW, physical)));
  return load<i32>(bank, L.BANK_WRITABLE) != 0 && (pageRules(physical) & EITHER_PROTECTION) == 0;
}

/** After the host has changed the protection of these physical pages: the XPC window's share of the work. */
export function protectXpcRows(firstPage: i32, lastPage: i32): void {
  let second = inline.always(isWritableThroughXpc(((firstPage - 1) & 0xff) << 12));
  for (let page = firstPage - 1; page <= lastPage; page++) {
    const row = L.XPC_ROWS + ((page - XPC_PAGE) & 0xff) * L.XPC_ROW_SIZE;
    const first = second;
    second = inline.always(isWritableThroughXpc(((page + 1) & 0xff) << 12));
    const readEnd = load<i32>(row, L.PAGE_READ_END);
    const writeEnd = second ? readEnd : min(readEnd, L.XPC_WINDOW + 0x1000);
    store<i32>(row, select(writeEnd, 0, first), L.PAGE_WRITE_END);
    store<i32>(
      row,
      select(load<i32>(row, L.PAGE_SIZE + L.PAGE_READ_END), 0, second),
      L.PAGE_SIZE + L.PAGE_WRITE_END,
    );
  }
  store<i32>(L.DISTURBED, 1);
  mapXpcWindow();
}

/** Makes the rows that hold these physical pages. */
function mapXpcRows(firstPage: i32, lastPage: i32): void {
  for (let page = firstPage - 1; page <= lastPage; page++) {
    const xpc = (page - XPC_PAGE) & 0xff;
    const row = L.XPC_ROWS + xpc * L.XPC_ROW_SIZE;
    for (let half = 0; half < 2; half++) {
      const logical = L.XPC_WINDOW + (half << 12);
      const physical = (logical + (xpc << 12)) & 0xfffff;
      describePage(row + half * L.PAGE_SIZE, logical, physical, EITHER_PROTECTION);
      fillPageMappings(row + L.XPC_ROW_MAPPINGS + half * 8, describeMapping(logical, physical));
    }
    joinWithNext(row, L.XPC_WINDOW + 0x1000);
  }
  store<i32>(L.DISTURBED, 1);
  mapXpcWindow();
}

function mapCurrentXpcRow(): void {
  const page = load<i32>(L.XPC) + XPC_PAGE;
  // A page lies in two rows, so this range names just the one.
  mapXpcRows(page + 1, page);
}

/** After the host has changed a bank or a rule. Firmware may do that in a loop, so the other XPC rows wait. */
export function mapAll(): void {
  store<i32>(L.XPC_ROWS_STALE, STALE_ROW_USES);
  let waitCode = 0;
  for (let quadrant = 0; quadrant < 4; quadrant++)
    waitCode = max(waitCode, load<i32>(bankOf(quadrant), L.BANK_WAIT_CODE));
  store<i32>(L.MOST_WAITS, waitStates(waitCode));
  mapCurrentXpcRow();
  mapSegments();
}

/** After a change of XPC, or when the fast engines have held back from one. */
export function refreshXpcWindow(): void {
  const usesLeft = load<i32>(L.XPC_ROWS_STALE);
  if (usesLeft == 0) mapXpcWindow();
  else if (usesLeft > 1) mapCurrentXpcRow();
  else mapXpcRows(0, 0xff);
  store<i32>(L.XPC_ROWS_STALE, max(0, usesLeft - 1));
}

function closeStackWindow(): void {
  store<i32>(L.DISTURBED, 1);
  store<i32>(L.WINDOW_LOW, 0);
  store<i32>(L.WINDOW_SIZE, 0);
}
