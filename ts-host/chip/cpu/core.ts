import { CORE_WASM_BASE64 } from '../../../as-core/generated/wasm';
import * as L from '../../../as-core/layout';
import type { CoreMemory } from '../../../translator/cache/core-memory';

/** See as-core/frames.ts. */
export interface FrameWatcher {
  returnWritten(location: number): void;
  frameClosed(slot: number, isUsed: boolean): void;
  ranAcross(from: number, to: number): void;
}

/** See as-core/host.ts. */
export interface CoreImports extends FrameWatcher {
  readInternal(address: number): number;
  writeInternal(address: number, value: number): void;
  readExternal(address: number): number;
  writeExternal(address: number, value: number): void;
  readMemory(logical: number, physical: number, quadrant: number): number;
  writeMemory(logical: number, physical: number, quadrant: number, value: number): void;
  stackViolation(logical: number): void;
  signal(signal: number): void;
  undefinedOpcode(): void;
  breakpoint(): boolean;
  translate(key: number): number;
  blockIsHot(block: number): void;
  regionRefused(key: number): void;
}

/** See as-core/index.ts. A truth comes back as 0 or 1. */
export interface CoreExports {
  runInterpreter(): void;
  step(): void;
  readIoAt(space: number, address: number): number;
  writeIoAt(space: number, address: number, value: number): number;
  runBlocks(): void;
  runIdlePass(maxSteps: number, rounds: number): number;
  mapAll(): void;
  mapSegments(): void;
  protectXpcRows(firstPage: number, lastPage: number): void;
  physicalAddress(logical: number, isFetch: boolean): number;
  quadrantOf(logical: number, physical: number): number;
  mixChecksum(start: number, end: number): void;
  samePages(a: number, b: number): number;
  pageFill(page: number): number;
  enterInterrupt(vector: number, priority: number, losesReturnAddress: number): void;
}

let compiled: Promise<WebAssembly.Module> | undefined;

function coreBytes(): Uint8Array<ArrayBuffer> {
  if (typeof Buffer === 'function') return Buffer.from(CORE_WASM_BASE64, 'base64');
  const text = atob(CORE_WASM_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Compiled once, for all machines. */
export function loadCoreModule(): Promise<WebAssembly.Module> {
  return (compiled ??= WebAssembly.compile(coreBytes()));
}

/**
 * An instance of the Wasm core. It runs in slices, and this keeps the totals across them.
 * The layout's constants are used as they are, since the build folds those and no others.
 */
export class Core {
  readonly exports: CoreExports;
  /** The compiled regions. Index 0 stands for none. */
  readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });

  cyclesBeforeSlice = 0;
  instructionsBeforeSlice = 0;
  /** What this process has really executed: not skipped, and not taken over from a snapshot. */
  instructionsRun = 0;
  compiledInstructions = 0;
  interpretedInstructions = 0;

  private readonly i32: Int32Array;

  constructor(
    module: WebAssembly.Module,
    readonly memory: CoreMemory,
    host: CoreImports,
  ) {
    const imports = { env: { memory: memory.wasm, table: this.table }, host: { ...host } };
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as CoreExports;
    this.i32 = memory.i32;
  }

  /** Exact in the middle of a slice too. */
  get cycles(): number {
    return this.cyclesBeforeSlice + this.clocksUsed;
  }

  get clocksUsed(): number {
    return this.i32[L.SLICE_LENGTH >> 2] - this.clocksLeft;
  }

  get instructions(): number {
    return this.instructionsBeforeSlice + (this.i32[L.METER >> 2] & L.MAX_SLICE);
  }

  get clocksLeft(): number {
    const { i32 } = this;
    return (i32[L.METER_HIGH >> 2] << (32 - L.METER_SHIFT)) | (i32[L.METER >> 2] >>> L.METER_SHIFT);
  }

  get holdsInterrupts(): boolean {
    return this.i32[L.INTERRUPTS_HELD >> 2] !== 0;
  }

  /** The same as the core's `cpuPriority`, without the call. */
  get priority(): number {
    const { i32 } = this;
    const priority = i32[L.IP >> 2] & 3;
    return i32[L.DUAL_MODE >> 2] & i32[L.SU >> 2] & 1
      ? Math.min(priority, L.HIGHEST_USER_PRIORITY)
      : priority;
  }

  /** Instructions start for as long as some of these clocks, at most MAX_SLICE, are left. */
  openSlice(clocks: number, pendingPriority: number): void {
    const { i32 } = this;
    i32[L.SLICE_LENGTH >> 2] = clocks;
    i32[L.METER >> 2] = clocks << L.METER_SHIFT;
    i32[L.METER_HIGH >> 2] = clocks >> (32 - L.METER_SHIFT);
    i32[L.PENDING_PRIORITY >> 2] = pendingPriority;
  }

  closeSlice(): void {
    const { i32 } = this;
    const instructions = i32[L.METER >> 2] & L.MAX_SLICE;
    this.cyclesBeforeSlice += i32[L.SLICE_LENGTH >> 2] - this.clocksLeft;
    this.instructionsBeforeSlice += instructions;
    this.instructionsRun += instructions;
    this.compiledInstructions += i32[L.COMPILED_COUNT >> 2];
    this.interpretedInstructions += i32[L.INTERPRETED_COUNT >> 2];
    i32[L.COMPILED_COUNT >> 2] = i32[L.INTERPRETED_COUNT >> 2] = 0;
    i32[L.SLICE_LENGTH >> 2] = i32[L.METER >> 2] = i32[L.METER_HIGH >> 2] = 0;
  }

  /** Brings the end of the slice closer; never further. */
  shortenSlice(clocksLeft: number): void {
    const cut = this.clocksLeft - clocksLeft;
    if (cut <= 0) return;
    this.i32[L.SLICE_LENGTH >> 2] -= cut;
    this.setMeter(clocksLeft, this.i32[L.METER >> 2] & L.MAX_SLICE);
  }

  /** Adds wait states to the current access. */
  charge(clocks: number): void {
    this.setMeter(this.clocksLeft - clocks, this.i32[L.METER >> 2] & L.MAX_SLICE);
  }

  private setMeter(clocksLeft: number, instructions: number): void {
    this.i32[L.METER >> 2] = (clocksLeft << L.METER_SHIFT) | instructions;
    this.i32[L.METER_HIGH >> 2] = clocksLeft >> (32 - L.METER_SHIFT);
  }
}
