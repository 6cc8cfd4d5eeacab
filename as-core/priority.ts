import { writeNowhere, writeStack } from './bus';
import { enterFrame } from './frames';
import { probeInterrupt } from './probes';
import * as L from './layout';
import { charge, endSlice } from './meter';
import { inUserMode, mapProtection } from './mmu';

const INTERRUPT_CLOCKS = 10;

/** User mode cannot shut out priority 3. */
export function cpuPriority(): i32 {
  const priority = load<i32>(L.IP) & 3;
  return inUserMode() ? min(priority, L.HIGHEST_USER_PRIORITY) : priority;
}

export function priorityChanged(): void {
  if (cpuPriority() < load<i32>(L.PENDING_PRIORITY)) endSlice();
}

export function setMode(su: i32): void {
  const changed = (load<i32>(L.SU) ^ su) & 1;
  store<i32>(L.SU, su);
  if (!changed) return;
  if (load<i32>(L.MODE_SHAPES_PAGES)) mapProtection();
  priorityChanged();
}

export function endBlockMove(): void {
  store<i32>(L.SUSPENDED_OPCODE, 0);
  store<i32>(L.SUSPENDED_IO, 0);
  store<i32>(L.SUSPENDED_NEXT, 0);
}

/** An interrupted block move starts again, from its first prefix, on return. */
export function enterInterrupt(vector: i32, priority: i32, losesReturnAddress: bool): void {
  charge(INTERRUPT_CLOCKS);
  if (load<i32>(L.PROBES)) probeInterrupt();
  endBlockMove();
  store<i32>(L.IP, ((load<i32>(L.IP) << 2) & 0xff) | priority);
  setMode((load<i32>(L.SU) << 2) & 0xff);
  const pc = load<i32>(L.PC);
  const sp = load<i32>(L.SP);
  store<i32>(L.INTERRUPTED_PC, pc);
  if (losesReturnAddress) {
    writeNowhere((sp - 1) & 0xffff);
    writeNowhere((sp - 2) & 0xffff);
  } else {
    writeStack((sp - 1) & 0xffff, pc >> 8);
    writeStack((sp - 2) & 0xffff, pc & 0xff);
  }
  store<i32>(L.SP, (sp - 2) & 0xffff);
  store<i32>(L.PC, vector);
  if (load<i32>(L.PROBES) & L.PROBE_FRAMES) enterFrame();
}
