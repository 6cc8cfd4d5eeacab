// What the core, the compiler and the host take for granted about the layout, without naming it.
import binaryen from 'binaryen';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { INSTRUCTIONS } from '../translator/instructions/table';
import * as L from './layout';

const { memoryBase } = JSON.parse(readFileSync('asconfig.json', 'utf8')).options;

const WORDS =
  `IX IY SP PC XPC IP IIR EIR SU STACKSEG DATASEG SEGSIZE INTERRUPTS_HELD SUSPENDED_OPCODE SUSPENDED_IO
  SUSPENDED_NEXT METER METER_HIGH SLICE_LENGTH PENDING_PRIORITY COMPILED_COUNT INTERPRETED_COUNT DISTURBED IS_3000A
  MMIDR MECR RAMSR RST28_IS_NOP DUAL_MODE STACK_LOW STACK_HIGH HOST_PORT IO_OBSERVED TRANSLATE_AFTER
  MODE_SHAPES_PAGES WINDOW_LOW WINDOW_SIZE WINDOW_BASE WINDOW_WAITS SLICE_TAIL XPC_ROWS_STALE MUTED_SIGNALS MOST_WAITS
  SKETCH_REACH INTERRUPTED_PC IDLE_CLOCKS IDLE_INSTRUCTIONS BURST_ADDRESS BURST_USED BURST_LENGTH
  BURST_WAIT_STATES PROBES FRAME_DEPTH LAST_COMPUTED_JUMP`.split(/\s+/);

const SIZES = {
  ...Object.fromEntries(WORDS.map((name) => [name, 4])),
  A: L.ALTERNATE,
  ALTERNATE: L.ALTERNATE,
  BANKS: 4 * L.BANK_SIZE,
  PHYSICAL_PAGES: 14 * 4,
  UNPROTECTED_ENDS: 14 * 4,
  PAGES: 16 * L.PAGE_SIZE,
  MAPPINGS: 2 * (0x10000 >> L.MAPPING_SHIFT),
  PAGE_RULES: 0x100,
  BURST_BYTES: L.MAX_BURST,
  SKETCH: L.BLOCK_OPS + (L.MAX_SKETCH + 1) * L.OP_SIZE,
  MARKED_PAGES: L.MAX_MEMORY >> 12,
  XPC_ROWS: 0x100 * L.XPC_ROW_SIZE,
  MISS_COUNTS: L.HASH_SIZE,
  BLOCK_BUCKETS: 4 * L.HASH_SIZE,
  REGION_SLOTS: 8 * L.HASH_SIZE,
  EDGES: 2 * L.EDGE_COUNT,
  FRAMES: (L.MAX_FRAMES + 1) * L.FRAME_SIZE,
  RUNS: L.RUN_COUNT * L.RUN_SIZE,
  COMPARES: L.COMPARE_COUNT * L.COMPARE_SIZE,
  OPEN_BUS_PAGE: 0x1000,
  STAGING_PAGE: L.SNAPSHOT_PAGE,
  CHECKSUM_LANES: 128,
  ARENA: L.ARENA_END - L.ARENA,
  CHIPS: 0,
};

describe('the layout', () => {
  it('gives each field and each table bytes of its own, at a multiple of four', () => {
    const areas = [...Object.entries(SIZES).map(([name, size]) => [name, L[name], size])];
    areas.push(["the core's static data", memoryBase, L.MISS_COUNTS - memoryBase]);
    areas.sort((a, b) => a[1] - b[1]);
    const overlapping = areas.filter(([, start, size], i) => start + size > (areas[i + 1]?.[1] ?? Infinity));
    expect([overlapping, areas.filter(([, start]) => start % 4 !== 0)]).toEqual([[], []]);
  });

  it("has room for the core's static data", () => {
    const module = binaryen.readBinary(readFileSync('as-core/generated/core.wasm'));
    const offsets = [...module.emitText().matchAll(/\(data \S+ \(i32\.const (\d+)\) "(.*)"\)/g)];
    module.dispose();
    const ends = offsets.map(
      ([, start, text]) => Number(start) + text.replace(/\\([\da-f]{2}|.)/g, '.').length,
    );
    expect(ends.length).toBeGreaterThan(0);
    expect(Math.max(...ends)).toBeLessThanOrEqual(L.MISS_COUNTS);
  });

  it('keeps together what is reached by an index, or handled in one piece', () => {
    expect([L.DATASEG, L.SEGSIZE]).toEqual([L.STACKSEG + 4, L.STACKSEG + 8]);
    expect([L.METER % 8, L.METER_HIGH]).toEqual([0, L.METER + 4]);
    // Setting PC clears these three as one range.
    const suspended = [L.SUSPENDED_OPCODE, L.SUSPENDED_IO, L.SUSPENDED_NEXT];
    expect(suspended).toEqual([12, 8, 4].map((bytes) => L.REGISTERS_SIZE - bytes));
    // The page tables are remembered as one range, and copied 16 bytes at a time.
    expect(L.PHYSICAL_PAGES < L.UNPROTECTED_ENDS && L.UNPROTECTED_ENDS < L.PAGES).toBe(true);
    expect([L.XPC_PAGES - L.PHYSICAL_PAGES, L.XPC_MAPPINGS - L.MAPPINGS].map((size) => size % 16)).toEqual([
      0, 0,
    ]);
  });

  it('puts all that an idle pass compares, and a bit for each slot, below REGISTERS_SIZE', () => {
    const compared = [L.IX, L.IY, L.SP, L.PC, L.XPC, L.IP, L.IIR, L.EIR, L.SU, L.SEGSIZE, L.INTERRUPTS_HELD];
    expect(Math.max(...compared)).toBeLessThan(L.REGISTERS_SIZE);
    expect([L.REGISTERS_SIZE % 8, L.REGISTERS_SIZE / 4 <= 32, L.IX]).toEqual([0, true, 2 * L.ALTERNATE]);
    // A region follows the slots up to SU.
    expect(Math.max(L.IX, L.IY, L.SP, L.PC, L.XPC, L.IP, L.IIR, L.EIR)).toBeLessThan(L.SU);
  });

  it('has the sizes that shifts, masks and vector copies stand for', () => {
    expect([L.PAGE_SIZE, L.OP_SIZE, Math.log2(L.BANK_SIZE) % 1]).toEqual([16, 8, 0]);
    expect(L.XPC_ROW_MAPPINGS + 16).toBeLessThanOrEqual(L.XPC_ROW_SIZE);
    expect(L.MAX_MEMORY >> 12).toBe(L.MAPPING_PAGE_MASK + 1);
    expect(INSTRUCTIONS.length).toBeLessThanOrEqual(L.ENTRY_INDEX_MASK);
  });
});
