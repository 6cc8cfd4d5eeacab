/** Time lost beyond this, to a slow host, a frozen tab or a suspended process, is not made up in a burst. */
const MAX_LAG_SECONDS = 0.25;

export interface RealTimeOptions {
  readonly maxLagSeconds?: number;
  /** Called each time that lost time is given up. */
  onFallBehind?(): void;
}

/**
 * How far a board is behind the wall clock. It is measured from one origin, the first reading, and not summed
 * from steps, so a late timer leaves no drift.
 */
export class RealTime {
  /** The wall clock's reading at emulated time 0. */
  private origin: number | undefined;

  constructor(
    private readonly board: { readonly seconds: number },
    private readonly options: RealTimeOptions = {},
  ) {}

  /** In seconds; negative while the board is ahead. */
  get lag(): number {
    const { maxLagSeconds = MAX_LAG_SECONDS, onFallBehind } = this.options;
    const gap = performance.now() / 1000 - this.board.seconds;
    this.origin ??= gap;
    if (gap - this.origin > maxLagSeconds) {
      this.origin = gap - maxLagSeconds;
      onFallBehind?.();
    }
    return gap - this.origin;
  }

  /** Declares the board on time now: after it has hurried, or gone back. */
  restart(): void {
    this.origin = performance.now() / 1000 - this.board.seconds;
  }
}
