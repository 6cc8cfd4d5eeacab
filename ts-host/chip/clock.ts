/** A count that is never reached. State is JSON, which has no Infinity. */
export const NEVER = Number.MAX_SAFE_INTEGER;

/** The rate of the real-time clock's crystal. */
export const SLOW_HZ = 32768;

/** Something that counts edges against the machine's time, which is an integer number of ticks. */
export interface Oscillator {
  readonly hz: number;
  /** How many edges have passed at that tick. */
  countAt(tick: number): number;
  /** The tick of that edge. */
  tickOf(count: number): number;
}

/** The main oscillator, doubled: its edges are the ticks. */
export class MainOscillator implements Oscillator {
  constructor(readonly hz: number) {}

  countAt(tick: number): number {
    return tick;
  }

  tickOf(count: number): number {
    return count;
  }
}

/** The 32.768 kHz oscillator. An edge between two ticks falls on the later one, so it never drifts. */
export class SlowOscillator implements Oscillator {
  readonly hz = SLOW_HZ;

  /** 0 unless it is a whole number, as it is with every crystal that gives exact baud rates. */
  private readonly ticksPerEdge: number;

  constructor(private readonly ticksPerSecond: number) {
    this.ticksPerEdge = ticksPerSecond % SLOW_HZ === 0 ? ticksPerSecond / SLOW_HZ : 0;
  }

  countAt(tick: number): number {
    return this.ticksPerEdge > 0 ? Math.floor(tick / this.ticksPerEdge) : this.unevenCountAt(tick);
  }

  tickOf(count: number): number {
    return this.ticksPerEdge > 0 ? count * this.ticksPerEdge : this.unevenTickOf(count);
  }

  // Whole seconds are split off so that no product passes 2^53.
  private unevenCountAt(tick: number): number {
    const seconds = Math.floor(tick / this.ticksPerSecond);
    const rest = tick - seconds * this.ticksPerSecond;
    return seconds * SLOW_HZ + Math.floor((rest * SLOW_HZ) / this.ticksPerSecond);
  }

  private unevenTickOf(count: number): number {
    const seconds = Math.floor(count / SLOW_HZ);
    const rest = count - seconds * SLOW_HZ;
    return seconds * this.ticksPerSecond + Math.ceil((rest * this.ticksPerSecond) / SLOW_HZ);
  }
}

/** What a divided clock runs from. `main` is twice the crystal, so the undoubled crystal is `main` / 2. */
export interface ClockSetting {
  source: 'main' | 'slow';
  divisor: number;
}

interface DividedState extends ClockSetting {
  /** Its count, its source's count and the time, when the rate last changed. */
  baseCount: number;
  baseEdge: number;
  baseTick: number;
}

/** The CPU clock or the peripheral clock. Its count carries on through changes of rate. */
export class DividedClock implements Oscillator {
  private setting!: Readonly<DividedState>;
  // On the main oscillator, count n comes at tick `origin` + n * `step`. On the slow one, `step` is 0.
  origin = Infinity;
  step = 0;

  constructor(
    private readonly main: Oscillator,
    private readonly slow: Oscillator,
  ) {
    this.state = { source: 'main', divisor: 16, baseCount: 0, baseEdge: 0, baseTick: 0 };
  }

  get state(): Readonly<DividedState> {
    return this.setting;
  }

  set state(state: Readonly<DividedState>) {
    this.setting = state;
    this.step = state.source === 'main' ? state.divisor : 0;
    this.origin = state.baseEdge - state.baseCount * state.divisor;
  }

  get hz(): number {
    return this.oscillatorOf(this.setting).hz / this.setting.divisor;
  }

  countAt(tick: number): number {
    return this.step > 0 ? Math.floor((tick - this.origin) / this.step) : this.slowCountAt(tick);
  }

  tickOf(count: number): number {
    return this.step > 0 ? this.origin + count * this.step : this.slowTickOf(count);
  }

  /** The first count at which that tick has come. It may be Infinity. */
  firstCountAt(tick: number): number {
    if (this.step > 0) return Math.ceil((tick - this.origin) / this.step);
    return tick === Infinity ? Infinity : this.slowCountAt(tick - 1) + 1;
  }

  retune(setting: ClockSetting, now: number): void {
    const { source, divisor } = setting;
    if (source === this.setting.source && divisor === this.setting.divisor) return;
    const baseEdge = this.oscillatorOf(setting).countAt(now);
    this.state = { source, divisor, baseCount: this.countAt(now), baseEdge, baseTick: now };
  }

  private oscillatorOf({ source }: ClockSetting): Oscillator {
    return source === 'main' ? this.main : this.slow;
  }

  private slowCountAt(tick: number): number {
    return Math.floor((this.slow.countAt(tick) - this.origin) / this.setting.divisor);
  }

  private slowTickOf(count: number): number {
    const { baseTick, divisor } = this.setting;
    return Math.max(baseTick, this.slow.tickOf(this.origin + count * divisor));
  }
}
