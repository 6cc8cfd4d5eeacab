/** A block in a region. One block can stand several times, once for each call that it was inlined into. */
export interface PlannedBlock {
  readonly key: number;
  /** Its compilable instructions. */
  readonly bytes: Uint8Array;
  /** Whether the instruction after those is one for the interpreter. */
  readonly thenInterpret: boolean;
  /** The block, by its index in the plan, to go on with after falling through; -1 to leave the region. */
  next: number;
  /** The blocks to go on with after its jump, tried in order against the jump's target. */
  targets: number[];
}

/** What held when the region was planned. It checks on entry whichever of these it has relied on. */
export interface Assumptions {
  /** IX - SP. */
  readonly frameOffset: number | null;
  /** A bit for each logical page below the XPC window: all plain to read; plain to write and free of marks. */
  readonly readablePages: number;
  readonly writablePages: number;
  /** Each one's PAGE_DELTA, or null if that is to be read as the region runs. */
  readonly pageDeltas: readonly number[] | null;
  /** The wait states of each of those pages, and of the stack window. */
  readonly pageWaits: readonly number[];
  readonly stackWaits: number | null;
  /** No bank has more. */
  readonly mostWaits: number;
}

/** All that the compiler needs for one region. Block 0 is the entry. */
export interface RegionPlan {
  readonly blocks: readonly PlannedBlock[];
  readonly assumptions: Assumptions;
  /** The worst-case clocks that one check of the meter covers. The last of a slice's clocks run uncompiled. */
  readonly clocksPerCheck: number;
  readonly countsEdges?: boolean;
}
