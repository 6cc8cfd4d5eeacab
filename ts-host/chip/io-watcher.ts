export interface IoAccess {
  readonly external: boolean;
  readonly address: number;
  readonly write: boolean;
  readonly value: number;
}

/** Sees the CPU's IOI and IOE accesses, each at its exact clock. */
export interface IoWatcher {
  /** Narrows `accessed` to writes to these internal registers. Without it, no loop with an access is skipped. */
  readonly writesTo?: readonly number[];
  /** Asked before each access. False keeps it from the bus. */
  permits?(external: boolean, address: number, write: boolean): boolean;
  accessed?(access: IoAccess): void;
}

export interface WatchedIo {
  /** Returns the function that ends it. */
  watch(watcher: IoWatcher): () => void;
}
