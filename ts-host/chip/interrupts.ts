import { HIGHEST_USER_PRIORITY } from '../../as-core/layout';

/** Every source with its vector's offset, in the order that decides within one priority, highest first. */
const VECTORS = {
  systemViolation: 0x180,
  stackLimit: 0x1b0,
  writeProtection: 0x90,
  secondaryWatchdog: 0x10,
  external1: 0x10,
  external0: 0x00,
  periodic: 0x00,
  quadrature: 0x190,
  timerB: 0xb0,
  timerA: 0xa0,
  inputCapture: 0x1a0,
  pwm: 0x170,
  slavePort: 0x80,
  serialE: 0x1c0,
  serialF: 0x1d0,
  serialA: 0xc0,
  serialB: 0xd0,
  serialC: 0xe0,
  serialD: 0xf0,
} as const;

export type InterruptSource = keyof typeof VECTORS;

/** Where most control registers hold their interrupt's priority. */
export const PRIORITY_BITS = 0x03;
const HIGHEST_PRIORITY = 3;

/** One source's wire to the interrupt controller. */
export class InterruptLine {
  /** Called as the CPU enters this interrupt, for the sources that this clears. */
  onAcknowledge: (() => void) | null = null;
  /** The time of the request's rising edge, in ticks. */
  requestedAt = 0;
  /** At which it would request now. The controller keeps this. */
  priority = 0;
  private readonly offset: number;
  private readonly isExternal: boolean;

  constructor(
    private readonly controller: InterruptController,
    readonly source: InterruptSource,
    readonly mask: number,
  ) {
    this.offset = VECTORS[source];
    this.isExternal = source === 'external0' || source === 'external1';
  }

  get requested(): boolean {
    return (this.controller.state.requests & this.mask) !== 0;
  }

  /** 0 turns the source off; a request made meanwhile waits. */
  setPriority(priority: number): void {
    this.controller.setPriority(this.mask, priority);
  }

  /** A source that User mode may program cannot request at priority 3. */
  setUserOwned(owned: boolean): void {
    this.controller.setUserOwned(this.mask, owned);
  }

  request(active: boolean): void {
    const { controller } = this;
    if (active !== ((controller.state.requests & this.mask) !== 0)) controller.toggleRequest(this);
  }

  vector(iir: number, eir: number): number {
    // The upper half of the internal table forces address bit 8, whatever bit 0 of IIR holds.
    return ((this.isExternal ? eir : iir) << 8) | this.offset;
  }
}

/** Takes part in the CPU's entry to each interrupt. */
export interface InterruptWatcher {
  /** The CPU begins to enter it. */
  acknowledged?(line: InterruptLine): void;
  /** True keeps the entry's two writes from memory. */
  losesReturnAddress?(): boolean;
  /** The CPU stands at the vector, that many clocks later. */
  entered?(line: InterruptLine, clocks: number): void;
}

export class InterruptController {
  /** Bit masks over the sources; `atPriority[n]` holds those programmed to priority n. */
  state = { requests: 0, userOwned: 0, atPriority: [0, 0, 0, 0] };
  /** The highest priority being requested, or 0. */
  pendingPriority = 0;
  watchers: readonly InterruptWatcher[] = [];

  readonly lines = Object.keys(VECTORS).map(
    (source, index) => new InterruptLine(this, source as InterruptSource, 1 << index),
  );

  constructor(private readonly time: { readonly now: number }) {}

  line(source: InterruptSource): InterruptLine {
    return this.lines[Object.keys(VECTORS).indexOf(source)];
  }

  /** Returns the function that ends it. */
  watch(watcher: InterruptWatcher): () => void {
    this.watchers = [...this.watchers, watcher];
    return () => void (this.watchers = this.watchers.filter((other) => other !== watcher));
  }

  /** The request that wins now. There must be one. */
  winner(): InterruptLine {
    const { requests } = this.state;
    const contenders = requests & (requests - 1) ? requests & this.sourcesAt(this.pendingPriority) : requests;
    return this.lines[31 - Math.clz32(contenders & -contenders)];
  }

  /** Whether any source is programmed so that it could interrupt a CPU at that priority. */
  canInterrupt(cpuPriority: number): boolean {
    return this.highestPriority(~0) > cpuPriority;
  }

  setPriority(mask: number, priority: number): void {
    const { atPriority } = this.state;
    const isSet =
      priority > 0 ? atPriority[priority] & mask : !((atPriority[1] | atPriority[2] | atPriority[3]) & mask);
    if (isSet) return;
    for (let level = 1; level <= HIGHEST_PRIORITY; level++) {
      atPriority[level] = level === priority ? atPriority[level] | mask : atPriority[level] & ~mask;
    }
    this.arbitrate();
  }

  setUserOwned(mask: number, owned: boolean): void {
    if (owned === ((this.state.userOwned & mask) !== 0)) return;
    this.state.userOwned = owned ? this.state.userOwned | mask : this.state.userOwned & ~mask;
    this.arbitrate();
  }

  toggleRequest(line: InterruptLine): void {
    const requests = (this.state.requests ^= line.mask);
    if (requests & line.mask) line.requestedAt = this.time.now;
    // Mostly there is one request at a time.
    if (requests === 0) this.pendingPriority = 0;
    else if (requests === line.mask) this.pendingPriority = line.priority;
    else this.pendingPriority = this.highestPriority(requests);
  }

  reset(): void {
    this.state = { requests: 0, userOwned: 0, atPriority: [0, 0, 0, 0] };
    this.arbitrate();
  }

  restored(): void {
    for (const line of this.lines) line.requestedAt = this.time.now;
    this.arbitrate();
  }

  private arbitrate(): void {
    for (const line of this.lines) line.priority = this.highestPriority(line.mask);
    this.pendingPriority = this.highestPriority(this.state.requests);
  }

  private highestPriority(sources: number): number {
    let priority = sources === 0 ? 0 : HIGHEST_PRIORITY;
    while (priority > 0 && (this.sourcesAt(priority) & sources) === 0) priority--;
    return priority;
  }

  private sourcesAt(priority: number): number {
    const { atPriority, userOwned } = this.state;
    if (priority === HIGHEST_PRIORITY) return atPriority[priority] & ~userOwned;
    if (priority !== HIGHEST_USER_PRIORITY) return atPriority[priority];
    return atPriority[priority] | (atPriority[HIGHEST_PRIORITY] & userOwned);
  }
}
