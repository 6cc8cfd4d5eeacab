/** Evenly spaced pulses, in counts of the peripheral clock. A period of 0 means none. */
export interface Beat {
  first: number;
  period: number;
}

/**
 * The output of one timer, as arithmetic instead of events. Times are counts of the peripheral clock.
 * Answers hold from now until the next `onChange`, so never ask about the past.
 */
export interface PulseTrain {
  /** Peripheral clocks between pulses once any reload has settled; Infinity while the timer is stopped. */
  readonly period: number;
  /** A running total of pulses, up to and including now. It never goes back; only differences mean anything. */
  readonly count: number;
  /** The same as plain numbers, for a timer that always beats evenly. `total` counts the pulses before `first`. */
  readonly beat?: Readonly<Beat & { total: number }>;
  /** When `count` will reach `total`, which is more than it is now; Infinity if never. */
  timeOf(total: number): number;
  /** Called after the future pulses have changed. `count` is continuous across the change. */
  onChange(listener: () => void): void;
}

export type TimerName = `A${1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10}` | 'B1' | 'B2';

/** Timer A's outputs, and Timer B's two match pulses. */
export type TimerPulses = Readonly<Record<TimerName, PulseTrain>>;
