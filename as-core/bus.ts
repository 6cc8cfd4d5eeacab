// The interpreter's bus cycles, a byte at a time, each charged its wait states.
import { takeBurstByte } from './burst';
import { guardedWrite } from './frames';
import * as host from './host';
import { noteWrite } from './journal';
import * as L from './layout';
import { charge } from './meter';
import {
  bankOf,
  inUserMode,
  mapDataSegment,
  mapSegments,
  mapStackSegment,
  pageOf,
  pageRules,
  physicalAddress,
  protectionInForce,
  quadrantOf,
  waitStates,
  wasmAddress,
} from './mmu';

const NO_LOGICAL_ADDRESS = -1;
const IO_CLOCKS = 2;
const MMIDR_ADDRESS = 0x10;
const FIRST_SEGMENT_REGISTER = 0x11;

/** The space that the current instruction's prefix chose. */
let ioSpace = 0;

export function selectIoSpace(space: i32): void {
  ioSpace = space;
}

function chargeWaits(page: usize): void {
  store<i64>(L.METER, load<i64>(L.METER) - <i64>load<i32>(page, L.PAGE_WAITS));
}

/** False if the byte is watched, or is code and would change. */
function tryStore(address: i32, value: i32): bool {
  let traps = (<i32>load<u8>(address, L.MARKS)) & L.WRITE_TRAPS;
  if (traps & L.FRAME_TRAPS) {
    guardedWrite(address, value, traps);
    traps &= ~L.FRAME_TRAPS;
  }
  if (traps) return traps == L.MARK_CODE && <i32>load<u8>(address) == value;
  noteWrite(address);
  store<u8>(address, value);
  return true;
}

export function fetchFromHost(logical: i32): i32 {
  const physical = physicalAddress(logical, true);
  return host.readMemory(NO_LOGICAL_ADDRESS, physical, quadrantOf(logical, physical));
}

export function readData(logical: i32): i32 {
  const page = pageOf(logical);
  chargeWaits(page);
  if (logical < load<i32>(page, L.PAGE_READ_END)) return load<u8>(load<i32>(page, L.PAGE_DELTA) + logical);
  const physical = physicalAddress(logical, false);
  return host.readMemory(logical, physical, quadrantOf(logical, physical));
}

export function writeData(logical: i32, value: i32): void {
  const page = pageOf(logical);
  chargeWaits(page);
  const plain = logical < load<i32>(page, L.PAGE_WRITE_END);
  if (plain && tryStore(load<i32>(page, L.PAGE_DELTA) + logical, value)) return;
  const physical = physicalAddress(logical, false);
  const quadrant = quadrantOf(logical, physical);
  const isDropped = load<i32>(bankOf(quadrant), L.BANK_DROPS_WRITES) != 0 && pageRules(physical) == 0;
  if (!isDropped || logical == load<i32>(L.HOST_PORT)) host.writeMemory(logical, physical, quadrant, value);
}

/** A write cycle that selects no chip. */
export function writeNowhere(logical: i32): void {
  chargeWaits(pageOf(logical));
}

function checkStackLimits(logical: i32): void {
  if (logical < load<i32>(L.STACK_LOW) || logical >= load<i32>(L.STACK_HIGH)) host.stackViolation(logical);
}

export function readStack(logical: i32): i32 {
  checkStackLimits(logical);
  return readData(logical);
}

export function writeStack(logical: i32, value: i32): void {
  checkStackLimits(logical);
  writeData(logical, value);
}

export function readPhysical(physical: i32): i32 {
  const bank = bankOf(physical >> 18);
  charge(waitStates(load<i32>(bank, L.BANK_WAIT_CODE)));
  const plain = load<i32>(bank, L.BANK_READABLE) != 0 && (pageRules(physical) & L.READS_WATCHED) == 0;
  if (plain) return load<u8>(wasmAddress(bank, physical));
  return host.readMemory(NO_LOGICAL_ADDRESS, physical, physical >> 18);
}

export function writePhysical(physical: i32, value: i32): void {
  const bank = bankOf(physical >> 18);
  charge(waitStates(load<i32>(bank, L.BANK_WAIT_CODE)));
  const plain = load<i32>(bank, L.BANK_WRITABLE) != 0 && (pageRules(physical) & protectionInForce()) == 0;
  if (plain && tryStore(wasmAddress(bank, physical), value)) return;
  host.writeMemory(NO_LOGICAL_ADDRESS, physical, physical >> 18, value);
}

function decodedIoAddress(space: i32, address: i32): i32 {
  return space == L.INTERNAL_IO && (load<i32>(L.MMIDR) & L.MMIDR_WIDE_IO) == 0 ? address & 0xff : address;
}

function mayServe(): bool {
  return !inUserMode() && load<i32>(L.IO_OBSERVED) == 0;
}

/** The slot of STACKSEG, DATASEG or SEGSIZE if the core can serve the access itself, else 0. */
function segmentRegister(space: i32, address: i32): usize {
  const index = address - FIRST_SEGMENT_REGISTER;
  if (<u32>index > 2 || space != L.INTERNAL_IO || !mayServe()) return 0;
  return L.STACKSEG + index * 4;
}

export function readIoAt(space: i32, address: i32): i32 {
  charge(IO_CLOCKS);
  if (space == L.EXTERNAL_IO) {
    const byte = inline.always(takeBurstByte(address));
    return byte ? load<u8>(byte) : host.readExternal(address);
  }
  const decoded = inline.always(decodedIoAddress(space, address));
  if (decoded == MMIDR_ADDRESS && mayServe()) return load<i32>(L.MMIDR);
  const slot = inline.always(segmentRegister(space, decoded));
  return slot ? load<i32>(slot) : host.readInternal(decoded);
}

/** Returns 0, so that regions can call it as they call `readIoAt`. */
export function writeIoAt(space: i32, address: i32, value: i32): i32 {
  charge(IO_CLOCKS);
  const decoded = inline.always(decodedIoAddress(space, address));
  const slot = inline.always(segmentRegister(space, decoded));
  if (space == L.EXTERNAL_IO) {
    const byte = inline.always(takeBurstByte(address | L.BURST_WRITES));
    if (byte) store<u8>(byte, value);
    else host.writeExternal(address, value);
  } else if (!slot) {
    host.writeInternal(decoded, value);
  } else if (load<i32>(slot) != value) {
    store<i32>(slot, value);
    if (slot == <usize>L.STACKSEG) mapStackSegment();
    else if (slot == <usize>L.DATASEG) mapDataSegment();
    else mapSegments();
  }
  return 0;
}

export function readIo(address: i32): i32 {
  return readIoAt(ioSpace, address);
}

export function writeIo(address: i32, value: i32): void {
  writeIoAt(ioSpace, address, value);
}

export function signal(which: i32): void {
  if (((load<i32>(L.MUTED_SIGNALS) >> which) & 1) == 0) host.signal(which);
}
