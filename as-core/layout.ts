// Where everything stands in Wasm memory. AssemblyScript and TypeScript both read this file.
// A field is an i32 unless it says otherwise.

// The main register bank. The alternate bank is the same, ALTERNATE bytes on.
export const A = 0;
export const BC = 4;
export const DE = 8;
export const HL = 12;
// F is kept apart, in forms that are cheap to write: see translator/instructions/flags.ts.
export const SIGN_ZERO = 16;
export const LOGICAL_OVERFLOW = 20;
export const CARRY = 24;
export const SPARE_FLAGS = 28;
export const ALTERNATE = 32;

export const IX = 64;
export const IY = 68;
export const SP = 72;
export const PC = 76;
export const XPC = 80;
export const IP = 84;
export const IIR = 88;
export const EIR = 92;
export const SU = 96;
export const STACKSEG = 100;
export const DATASEG = 104;
export const SEGSIZE = 108;
/** 1 after a privileged instruction. */
export const INTERRUPTS_HELD = 112;
/** A block move that a slice ended in: its last opcode byte (0 for none), I/O space and next address. */
export const SUSPENDED_OPCODE = 116;
export const SUSPENDED_IO = 120;
export const SUSPENDED_NEXT = 124;
export const REGISTERS_SIZE = 128;

export const INTERNAL_IO = 1;
export const EXTERNAL_IO = 2;

/** i64: the clocks left in this slice, above a count of its instructions. One addition moves both. */
export const METER = 128;
export const METER_HIGH = 132;
export const METER_SHIFT = 20;
/** The slice's clocks in all. Ending it early shortens this. */
export const SLICE_LENGTH = 136;
export const MAX_SLICE = (1 << METER_SHIFT) - 1;
/** The highest that is being requested. The slice ends when the CPU's falls below it. */
export const PENDING_PRIORITY = 140;
/** How many of this slice's instructions ran in compiled code, and how many in the interpreter. */
export const COMPILED_COUNT = 144;
export const INTERPRETED_COUNT = 148;
/** Set by any change that a region does not expect across an I/O access. It then leaves. */
export const DISTURBED = 152;

// Policy, written by the host.
export const IS_3000A = 160;
export const MMIDR = 164;
export const MMIDR_WIDE_IO = 0x80;
export const MECR = 168;
export const RAMSR = 172;
export const RST28_IS_NOP = 176;
export const DUAL_MODE = 180;
export const HIGHEST_USER_PRIORITY = 2;
/** Stack accesses are allowed from STACK_LOW up to, but not at, STACK_HIGH. */
export const STACK_LOW = 184;
export const STACK_HIGH = 188;
/** A logical address whose data accesses go to the host, or -1. */
export const HOST_PORT = 192;
/** 1 sends even the segment registers' accesses to the host. */
export const IO_OBSERVED = 196;
/** How often an address is interpreted before it gets a block. */
export const TRANSLATE_AFTER = 200;
/** 1 while some page is protected in User mode alone, so that a change of mode changes the page table. */
export const MODE_SHAPES_PAGES = 204;

/** Plain RAM around SP, with no code, watch or limit in it. Compiled code checks against it once. */
export const WINDOW_LOW = 208;
export const WINDOW_SIZE = 212;
/** The Wasm address of WINDOW_LOW. */
export const WINDOW_BASE = 216;
/** In meter units. */
export const WINDOW_WAITS = 220;

/** With fewer clocks left than this, compiled code is not entered, and blocks do not get hotter. In meter units. */
export const SLICE_TAIL = 232;

/** Not 0 after a change of banks, until all XPC_ROWS have been made again. Only the current one is then right. */
export const XPC_ROWS_STALE = 236;

/** A bit for each SIGNAL_ that the host no longer needs to hear. */
export const MUTED_SIGNALS = 240;

/** The most wait states of any bank. */
export const MOST_WAITS = 244;

/** How many instructions after the start of a slice, or the return from an interrupt, may run as sketches. */
export const SKETCH_REACH = 248;
/** Where the CPU was when it last entered an interrupt. */
export const INTERRUPTED_PC = 252;

/** What the idle probe found: the clocks and the instructions of one pass. */
export const IDLE_CLOCKS = 224;
export const IDLE_INSTRUCTIONS = 228;
export const PASS_LEFT = 0;
export const PASS_CHANGED = 1;
export const PASS_UNCHANGED = 2;

/** The four quadrants. A byte is at BANK_BASE + ((physical ^ BANK_INVERT) & BANK_MASK). */
export const BANKS = 0x100;
export const BANK_SIZE = 32;
export const BANK_BASE = 0;
export const BANK_MASK = 4;
export const BANK_INVERT = 8;
/** 0 to 3, for 0, 1, 2 and 4 wait states. */
export const BANK_WAIT_CODE = 12;
/** 1 where the core may do it without the host. */
export const BANK_READABLE = 16;
export const BANK_WRITABLE = 20;
/** In meter units. */
export const BANK_WAITS = 24;
/** 1 where a write has no effect, and the host has nothing more to say about that. */
export const BANK_DROPS_WRITES = 28;

/** For each page below the XPC window: its physical address, and its PAGE_WRITE_END if nothing protected it. */
export const PHYSICAL_PAGES = 0x180;
export const UNPROTECTED_ENDS = 0x1c0;

/** The sixteen 4 KB pages of data space. A byte is at its logical address + PAGE_DELTA. */
export const PAGES = 0x200;
export const PAGE_SIZE = 16;
export const PAGE_DELTA = 0;
/** The logical address up to which reads, or writes, that start in this page are plain. */
export const PAGE_READ_END = 4;
export const PAGE_WRITE_END = 8;
/** In meter units. */
export const PAGE_WAITS = 12;

/**
 * u16 per 1 KB of instruction space, the RAM segment's grain: all that shapes the code fetched there.
 * A block's key is this mapping above its logical address.
 */
export const MAPPINGS = 0x300;
export const MAPPING_SHIFT = 10;
/** The Wasm page number less the logical one. */
export const MAPPING_PAGE_MASK = 0xfff;
export const MAPPING_WAIT_SHIFT = 12;
export const MAPPING_RST28_IS_NOP = 0x4000;
export const MAPPING_UNCACHED = 0x8000;

/** The external address whose accesses use BURST_BYTES and not the host, with BURST_WRITES for writes; or -1. */
export const BURST_ADDRESS = 0x380;
export const BURST_WRITES = 0x10000;
/** How many of the bytes have been used, and how many may be. */
export const BURST_USED = 0x384;
export const BURST_LENGTH = 0x388;
export const BURST_WAIT_STATES = 0x38c;
export const BURST_BYTES = 0x800;
export const MAX_BURST = 0x200;

/** What the core notes as it runs: see probes.ts. Compiled code knows only the first. */
export const PROBES = 0x390;
export const PROBE_EDGES = 1;
export const PROBE_FRAMES = 2;
export const PROBE_COMPARES = 4;
/** With PROBE_FRAMES: how many of the FRAMES are open, and the PC of the last return or computed jump. */
export const FRAME_DEPTH = 0x394;
export const LAST_COMPUTED_JUMP = 0x398;

/** A block that is decoded on the spot, and its most instructions: see sketch.ts. */
export const SKETCH = 0xa00;
export const MAX_SKETCH = 32;

/** u8 per 4 KB of physical space. */
export const PAGE_RULES = 0x400;
export const PROTECTED_FROM_USER = 1;
export const PROTECTED_FROM_SYSTEM = 2;
export const READS_WATCHED = 4;

/** u8 per 4 KB of Wasm memory: 1 if any byte in it may have one of the WRITE_TRAPS. */
export const MARKED_PAGES = 0x1000;

/** For each value of XPC, the window's two PAGES entries and its eight MAPPINGS. */
export const XPC_ROWS = 0x4000;
export const XPC_ROW_SIZE = 64;
export const XPC_ROW_MAPPINGS = 2 * PAGE_SIZE;
export const XPC_WINDOW = 0xe000;
/** Where the current row is copied to. */
export const XPC_PAGES = PAGES + (XPC_WINDOW >> 12) * PAGE_SIZE;
export const XPC_MAPPINGS = MAPPINGS + (XPC_WINDOW >> MAPPING_SHIFT) * 2;

// 0x8000 to 0xffff hold the core's own static data: see asconfig.json.

/** u8 per hashed key: how often the interpreter ran it. */
export const MISS_COUNTS = 0x10000;
/** u32 per hashed key: the first block of a chain. */
export const BLOCK_BUCKETS = 0x20000;
/** Per hashed key, a key and the table index of its compiled region. */
export const REGION_SLOTS = 0x60000;
export const HASH_SIZE = 0x10000;

/** u16 per hashed way out of an instruction: how often it was taken. */
export const EDGES = 0xe0000;
export const EDGE_COUNT = 0x8000;
export const EDGE_MIX = -0x61c8864f;
/** For each open call, from index 1 on: where its return address lies, and a serial number. */
export const FRAMES = 0xf1000;
export const FRAME_SIZE = 8;
export const MAX_FRAMES = 511;
/** By hashed PC: an instruction's last write near the end of a variable. */
export const RUNS = 0xf2000;
export const RUN_SIZE = 24;
export const RUN_COUNT = 0x400;
/** Hashed notes of three words: the width or 0, both operands, and HL with DE. */
export const COMPARES = 0x4f0000;
export const COMPARE_SIZE = 12;
export const COMPARE_COUNT = 0x1000;
/** How far a byte's result is shifted in SIGN_ZERO. */
export const BYTE_RESULT_SHIFT = 8;

/** 4 KB of 0xff, for quadrants that select no chip. */
export const OPEN_BUS_PAGE = 0xf0000;
/** Snapshots handle memory in pages. They stage outside bytes here, and keep a checksum's 32 words after them. */
export const SNAPSHOT_PAGE = 0x1000;
export const STAGING_PAGE = 0xf8000;
export const CHECKSUM_LANES = STAGING_PAGE + SNAPSHOT_PAGE;
export const ARENA = 0x100000;
export const ARENA_END = 0x4f0000;
/** Memory chips lie in groups of up to 1 MB, each followed by a map of marks, one per byte. */
export const CHIPS = 0x500000;
export const MARKS = 0x100000;
export const MAX_MEMORY = 0x1000000;
export const MARK_CODE = 1;
export const MARK_WATCHED = 2;
export const MARK_BREAK = 4;
/** The byte has been part of a compiled region. Only a hint. */
export const MARK_COMPILED = 8;
/** A region has started at the byte. Only a hint. */
export const MARK_ENTRY = 16;
/** For frames.ts: a byte of a return address, one near a variable's end, and the first beyond that end. */
export const MARK_RETURN = 32;
export const MARK_NEAR_END = 64;
export const MARK_BOUNDARY = 128;
export const FRAME_TRAPS = MARK_RETURN | MARK_NEAR_END;
export const WRITE_TRAPS = MARK_CODE | MARK_WATCHED | FRAME_TRAPS;

// A block in the arena.
export const BLOCK_KEY = 0;
export const BLOCK_CHAIN = 4;
/** Runs left until the host is told that the block is hot. */
export const BLOCK_COUNTDOWN = 8;
/** u16: the table index of the compiled region that starts here, or 0. */
export const BLOCK_REGION = 12;
/** u16: the logical address after its last instruction. */
export const BLOCK_END = 14;
export const BLOCK_OPS = 16;

// A decoded instruction in a block.
/** u16: one of the three below, or FIRST_HANDLER + an index into the instruction table. */
export const OP_HANDLER = 0;
/** u8: with prefixes and the wait states of the fetch. */
export const OP_CLOCKS = 2;
/** u8: the length in bytes, and OP_PRIVILEGED. */
export const OP_SHAPE = 3;
export const OP_OPERAND = 4;
export const OP_SIZE = 8;
export const OP_PRIVILEGED = 0x80;
export const HANDLER_END_OF_BLOCK = 0;
/** The operand is a logical address whose mapping must equal the block's. */
export const HANDLER_CHECK_MAPPING = 1;
/** The operand is 1 for an instruction that keeps being rewritten. */
export const HANDLER_INTERPRET = 2;
export const FIRST_HANDLER = 3;

/** The worst-case clocks that one check of the meter covers in compiled code, where interrupts are common. */
export const USUAL_DEMAND = 200;

// How compiled code returns.
/** It left for an address that has no region in REGION_SLOTS. */
export const LEFT_REGION = 0;
/** A check has failed in front of the instruction at PC. */
export const BAILED_OUT = 1;
/** What the region at PC assumes about its entry does not hold. */
export const REFUSED = 2;
/** The instruction at PC is one that only the interpreter runs. */
export const NEEDS_INTERPRETER = 3;
/** After an I/O instruction, with DISTURBED set or too little time left. INTERRUPTS_HELD is exact. */
export const PAUSED = 4;

/** More prefixes than this in a row count as an undefined opcode. */
export const MAX_PREFIXES = 8;

// What an instruction can tell the host.
export const SIGNAL_IDET = 0;
export const SIGNAL_RST38 = 1;
export const SIGNAL_JUMP_TO_SELF = 2;

// An entry of the core's opcode table, which is 0 for an undefined opcode.
export const ENTRY_INDEX_MASK = 0x3ff;
export const ENTRY_CLOCKS_SHIFT = 10;
export const ENTRY_OPERANDS_SHIFT = 16;
export const ENTRY_PRIVILEGED = 1 << 20;
export const ENTRY_3000A = 1 << 21;
export const ENTRY_REPEATS = 1 << 22;
export const ENTRY_PLAIN_JUMP = 1 << 23;
/** For a move that copies one range to another, upwards or downwards. */
export const ENTRY_COPIES_UP = 1 << 24;
export const ENTRY_COPIES_DOWN = 1 << 25;
export const ENTRY_ENDS_BLOCK = 1 << 26;
export const ENTRY_SETS_XPC = 1 << 27;
/** The block runner has a handler for it, and it means the same on every chip and under every mapping. */
export const ENTRY_IN_SKETCHES = 1 << 28;
/** The top three bits say what it is to a probe. */
export const ENTRY_PROBE_SHIFT = 29;
export const KIND_COMPARE = 1;
export const KIND_COMPARE_WORD = 2;
export const KIND_BRANCH = 3;
export const KIND_CALL = 4;
export const KIND_COMPUTED = 5;
export const KIND_RETURN_IF = 6;
export const KIND_RETURN = 7;
