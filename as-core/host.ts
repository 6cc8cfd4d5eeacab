// What the core asks of the host. A `logical` of -1 stands for an access that bypasses the segments.

/** The clock has already moved past the access's 2 clocks. */
export declare function readInternal(address: i32): i32;
export declare function writeInternal(address: i32, value: i32): void;
export declare function readExternal(address: i32): i32;
export declare function writeExternal(address: i32, value: i32): void;

/** For any access that is not to plain memory. */
export declare function readMemory(logical: i32, physical: i32, quadrant: i32): i32;
export declare function writeMemory(logical: i32, physical: i32, quadrant: i32, value: i32): void;
export declare function stackViolation(logical: i32): void;

export declare function signal(signal: i32): void;
export declare function undefinedOpcode(): void;
/** For an instruction marked MARK_BREAK. True stops the slice in front of it. */
export declare function breakpoint(): bool;

/** Decodes the block with this key into the arena, and returns its address; 0 if it has no room now. */
export declare function translate(key: i32): usize;
export declare function blockIsHot(block: usize): void;
export declare function regionRefused(key: i32): void;

/** See frames.ts. These take addresses in Wasm memory. */
export declare function returnWritten(address: i32): void;
export declare function frameClosed(slot: i32, isUsed: bool): void;
export declare function ranAcross(from: i32, to: i32): void;
