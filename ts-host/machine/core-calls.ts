import * as L from '../../as-core/layout';
import { type EndingParts, jumpedToSelf, metUndefinedOpcode, ranRst38 } from './run/endings';
import type { BlockCache } from '../../translator/cache/block-cache';
import type { Protection } from '../chip/protection';
import type { Engines } from './run/engines';
import type { IoRouter } from './run/io-router';
import type { CoreImports, FrameWatcher } from '../chip/cpu/core';

interface Callees extends EndingParts {
  readonly cache: BlockCache;
  readonly engines: Engines;
  readonly io: IoRouter;
  readonly protection: Protection | null;
  readonly frameWatcher: FrameWatcher | null;
  readonly onBreakMark: (() => boolean) | null;
}

/** Runs a call from the core at the CPU's exact clock. This is all that a new kind of call needs. */
function atCpuClock<T>({ runner: { slice } }: Callees, call: () => T): T {
  slice.enterHost();
  const result = call();
  slice.leaveHost();
  return result;
}

function readMemory(system: Callees, logical: number, physical: number, quadrant: number): number {
  const { memory, runner } = system;
  return atCpuClock(system, () => {
    if (memory.isStatusRead(logical, physical, quadrant)) runner.idle.noteStatusRead();
    return memory.read(logical, physical, quadrant);
  });
}

function writeMemory(
  system: Callees,
  logical: number,
  physical: number,
  quadrant: number,
  value: number,
): void {
  const { memory, cpu, runner } = system;
  const write = (): void => memory.write(logical, physical, quadrant, value);
  if (!memory.isPlainWrite(logical, physical, quadrant, cpu.inUserMode)) return atCpuClock(system, write);
  // The interpreter makes this write by itself, so no alarm may ring ahead of it on another engine.
  runner.idle.noteCall();
  write();
}

function takeSignal(system: Callees, signal: number): void {
  if (signal === L.SIGNAL_RST38) atCpuClock(system, () => ranRst38(system));
  else if (signal === L.SIGNAL_IDET) {
    if (system.cpu.inUserMode) atCpuClock(system, () => system.protection?.dualMode.detected());
  } else if (signal === L.SIGNAL_JUMP_TO_SELF) {
    atCpuClock(system, () => {
      jumpedToSelf(system);
      system.runner.idle.excuseCall();
    });
  }
}

/** Where each call out of Wasm goes. The core is made before the other parts, so each call looks them up. */
export function coreCallsOf(system: Callees): CoreImports {
  return {
    readInternal: (address) => system.io.readInternal(address),
    writeInternal: (address, value) => system.io.writeInternal(address, value),
    readExternal: (address) => system.io.readExternal(address),
    writeExternal: (address, value) => system.io.writeExternal(address, value),
    readMemory: (logical, physical, quadrant) => readMemory(system, logical, physical, quadrant),
    writeMemory: (logical, physical, quadrant, value) =>
      writeMemory(system, logical, physical, quadrant, value),
    stackViolation: (logical) => atCpuClock(system, () => system.protection?.stackLimits.exceeded(logical)),
    signal: (signal) => takeSignal(system, signal),
    undefinedOpcode: () => metUndefinedOpcode(system),
    breakpoint: () => atCpuClock(system, () => system.onBreakMark?.() ?? false),
    // A check only looks, so the chip must not notice it.
    returnWritten: (location) => system.frameWatcher?.returnWritten(location),
    frameClosed: (slot, isUsed) => system.frameWatcher?.frameClosed(slot, Boolean(isUsed)),
    ranAcross: (from, to) => system.frameWatcher?.ranAcross(from, to),
    // These three depend on the engine, so the chip must not notice them.
    translate: (key) => system.cache.translate(key),
    regionRefused: (key) => system.engines.jit.regions.refused(key),
    blockIsHot: (block) => system.cache.countdownEnded(block),
  };
}
