import { PRIORITY_BITS } from '../../interrupts';
import { type Refill, setting } from '../../io-bus';
import type { Beat, PulseTrain } from '../../pulses';
import { controlBit, field, priorityField, statusBit } from '../../register-fields';
import { type Scheduler, ticksUntil } from '../../scheduler';
import type { ChipContext, Unit } from '../../unit';
import { ALL_FLAGS, type FlaggedTimer, FlagInterrupt } from './flag-interrupt';

const UNIT = 'Timer A';
const TACSR = 0xa0;
const TAPR = 0xa1;
const TACR = 0xa4;
/** TAT1R to TAT10R. */
const TIME_CONSTANTS = [0xa3, 0xa5, 0xa7, 0xa9, 0xab, 0xad, 0xaf, 0xa6, 0xa8, 0xaa];
/** Timer An has bit n of TACSR and, from A2 on, of TACR. */
const TIMERS_WITH_FLAGS = [1, 2, 3, 4, 5, 6, 7];

const MAIN_CLOCK_ON = 0x01;
const HALVE_CLOCK = 0x01;
const CASCADE_BITS = 0xfc;

/** One down-counter as of the last write to Timer A, with the pulses that it gives from then on. */
interface CounterState extends Beat {
  reload: number;
  value: number;
  /** The pulses before `first`. */
  total: number;
}

function pulsesBy({ first, period }: Beat, time: number): number {
  return period === 0 || time < first ? 0 : Math.floor((time - first) / period) + 1;
}

/** The first pulse after that time. */
function pulseAfter(beat: Beat, time: number): number {
  return beat.period === 0 ? Infinity : beat.first + pulsesBy(beat, time) * beat.period;
}

/** Whether a pulse comes after `from` and by `to`. Most counters beat fast, and those take no division. */
function pulsesBetween(beat: Beat, from: number, to: number): boolean {
  return beat.period !== 0 && to >= beat.first && (to - from >= beat.period || pulseAfter(beat, from) <= to);
}

/** The index of the counter that has the lowest of these flags. */
function lowestCounter(flags: number): number {
  return 30 - Math.clz32(flags & -flags);
}

/** The output of one of the ten counters. */
class Output implements PulseTrain {
  readonly listeners: (() => void)[] = [];

  constructor(
    private readonly timer: TimerA,
    private readonly index: number,
  ) {}

  get beat(): CounterState {
    return this.timer.state.counters[this.index];
  }

  get period(): number {
    return this.beat.period || Infinity;
  }

  get count(): number {
    const { beat } = this;
    return beat.total + pulsesBy(beat, this.timer.position);
  }

  timeOf(target: number): number {
    const { first, period, total } = this.beat;
    return period === 0 ? Infinity : first + (target - total - 1) * period;
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }
}

/** Ten 8-bit counters that each divide by n + 1. Between two writes every output is an even beat. */
export class TimerA implements Unit, FlaggedTimer {
  state = {
    tacsr: 0,
    tacr: 0,
    tapr: HALVE_CLOCK,
    /** TACSR's flags as they stood at `flagsAt`. The pulses since then add to them. */
    flags: 0,
    flagsAt: 0,
    mainClock: { first: 0, period: 0 },
    counters: TIME_CONSTANTS.map((): CounterState => ({
      first: 0,
      period: 0,
      reload: 0,
      value: 0,
      total: 0,
    })),
  };

  /** A1 to A10. */
  readonly outputs: readonly Output[];
  private readonly scheduler: Scheduler;
  private readonly interrupt: FlagInterrupt;

  constructor(context: ChipContext) {
    const { io, scheduler } = context;
    this.scheduler = scheduler;
    this.outputs = TIME_CONSTANTS.map((_, index) => new Output(this, index));
    this.interrupt = new FlagInterrupt(context, 'timerA', this);

    const control = (name: 'tacsr' | 'tacr' | 'tapr'): ReturnType<typeof setting> =>
      setting(
        () => this.state[name],
        (value) => {
          this.catchUp();
          this.state[name] = value;
          this.plan();
        },
      );
    const flags = TIMERS_WITH_FLAGS.flatMap((n) => [
      statusBit(`A${n} done`, n),
      controlBit(`A${n} interrupt`, n),
    ]);
    io.register(
      { name: 'TACSR', address: TACSR, unit: UNIT, fields: [controlBit('main clock', 0), ...flags] },
      { ...control('tacsr'), ...this.interrupt.statusHooks(), refill: () => this.refill() },
    );
    const prescaler = field('main clock', 0, 0, ['perclk', 'perclk/2']);
    io.register(
      { name: 'TAPR', address: TAPR, unit: UNIT, reset: HALVE_CLOCK, fields: [prescaler] },
      control('tapr'),
    );
    const cascades = TIMERS_WITH_FLAGS.slice(1).map((n) => field(`A${n} clock`, n, n, ['main clock', 'A1']));
    io.register(
      { name: 'TACR', address: TACR, unit: UNIT, fields: [priorityField(), ...cascades] },
      control('tacr'),
    );

    TIME_CONSTANTS.forEach((address, index) =>
      io.register(
        { name: `TAT${index + 1}R`, address, unit: UNIT, fields: [field('divisor - 1', 7, 0)] },
        setting(
          () => this.state.counters[index].reload,
          (value) => {
            this.catchUp();
            this.state.counters[index].reload = value;
            this.plan();
          },
        ),
      ),
    );
  }

  get position(): number {
    return this.scheduler.peripheralCount;
  }

  get flags(): number {
    return this.flagsBy(this.position);
  }

  get enables(): number {
    return this.state.tacsr;
  }

  get priority(): number {
    return this.state.tacr & PRIORITY_BITS;
  }

  takeFlags(): number {
    const now = this.position;
    const flags = this.flagsBy(now);
    // A read that finds nothing changes nothing, so that a loop of them can be skipped.
    if (flags === 0) return 0;
    this.state.flags = 0;
    this.state.flagsAt = now;
    return flags;
  }

  nextFlag(flags: number): number {
    const { counters, flagsAt } = this.state;
    let time = Infinity;
    for (let rest = flags; rest !== 0; rest &= rest - 1)
      time = Math.min(time, pulseAfter(counters[lowestCounter(rest)], flagsAt));
    return time;
  }

  reset(): void {
    this.catchUp();
    Object.assign(this.state, { tacsr: 0, tacr: 0, tapr: HALVE_CLOCK, flags: 0 });
    for (const counter of this.state.counters) Object.assign(counter, { reload: 0, value: 0 });
    this.plan();
  }

  private flagsBy(now: number): number {
    const { counters, flagsAt } = this.state;
    let { flags } = this.state;
    for (let index = 0; index < TIMERS_WITH_FLAGS.length; index++)
      if (pulsesBetween(counters[index], flagsAt, now)) flags |= 2 << index;
    return flags;
  }

  /** A counter that beats faster than TACSR is polled shows its flag to every read. */
  private refill(): Refill | null {
    const { flags, position, scheduler } = this;
    if (flags & this.interrupt.activeEnables) return null;
    let clocks = 0;
    for (let rest = flags; rest !== 0; rest &= rest - 1) {
      const counter = this.state.counters[lowestCounter(rest)];
      clocks = Math.max(clocks, counter.period, pulseAfter(counter, position) - position);
    }
    if (clocks === Infinity) return null;
    return {
      ticks: scheduler.peripheral.tickOf(position + clocks) - scheduler.peripheral.tickOf(position),
      steadyFor: ticksUntil(scheduler, this.nextFlag(ALL_FLAGS & ~flags)),
    };
  }

  private inputOf(index: number): Beat {
    const { tacr, counters, mainClock } = this.state;
    return tacr & CASCADE_BITS & (2 << index) ? counters[0] : mainClock;
  }

  /** Brings every counter up to now. A1 comes last, as the others count its old beat. `plan` must follow. */
  private catchUp(): void {
    const now = this.position;
    const { counters } = this.state;
    this.state.flags = this.flagsBy(now);
    this.state.flagsAt = now;
    for (let index = counters.length - 1; index >= 0; index--) {
      const counter = counters[index];
      const pulses = pulsesBy(counter, now);
      counter.value += pulses * (counter.reload + 1) - pulsesBy(this.inputOf(index), now);
      counter.total += pulses;
      counter.first += pulses * counter.period;
    }
  }

  /** Works out the beats from now on, and tells the users of those that have changed. */
  private plan(): void {
    const now = this.position;
    const { tacsr, tapr, mainClock, counters } = this.state;
    const divisor = tapr & HALVE_CLOCK ? 2 : 1;
    mainClock.period = tacsr & MAIN_CLOCK_ON ? divisor : 0;
    mainClock.first = mainClock.period === 0 ? 0 : now + divisor - (now % divisor);

    let changed = 0;
    for (let index = 0; index < counters.length; index++) {
      const counter = counters[index];
      const input = this.inputOf(index);
      const first = input.first + counter.value * input.period;
      const period = input.period * (counter.reload + 1);
      if (first !== counter.first || period !== counter.period) changed |= 1 << index;
      counter.first = first;
      counter.period = period;
    }
    this.interrupt.reconfigure();
    for (let index = 0; index < counters.length; index++) {
      if (changed & (1 << index)) for (const listener of this.outputs[index].listeners) listener();
    }
  }
}
