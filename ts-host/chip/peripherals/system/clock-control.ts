import { type InterruptLine, PRIORITY_BITS } from '../../interrupts';
import type { RegisterDefinition, RegisterField } from '../../io-bus';
import { priorityField } from '../../register-fields';
import type { Alarm } from '../../scheduler';
import type { ChipContext, ResetCause, Unit } from '../../unit';
import { CLOCK_SELECTS, clockMode, SLOW_DIVISORS } from './clock-modes';
import type { SupplyMeter } from './supply-meter';

const CAUSE_RESET = 0xc0;
const CAUSE_WATCHDOG = 0x40;
const FORCE_PERIODIC = 0x20;
const GCSR_STORED = 0x1f;
const DOUBLER_DELAY = 0x0f;
const SHORT_READ_SELECTS = 0x10;
const SHORT_WRITE_SELECTS = 0x08;
const SLOW_DIVIDER = 0x07;

/** By the value of GPSCR bits 7-5. */
const SELF_TIMED_NS = [0, 0, 0, 0, 296, 234, 171, 109];
/** In periods of the 32 kHz clock. */
const PERIODIC_INTERVAL = 16;
/** A period of 17 ns, the commercial rating. */
const RATED_HZ = 1e9 / 17;

const unit = 'Clocks';
const OFF_ON = ['off', 'on'];

const GCSR: RegisterDefinition = {
  name: 'GCSR',
  address: 0x00,
  unit,
  fields: [
    { name: 'Reset cause', bits: [7, 6], values: ['none', 'watchdog', 'impossible', 'reset'], only: 'read' },
    { name: 'Force periodic interrupt', bits: [5, 5], only: 'write' },
    { name: 'Clock select', bits: [4, 2], values: CLOCK_SELECTS.map(({ label }) => label) },
    priorityField(0, 'Periodic interrupt priority'),
  ],
};
const GCM0R: RegisterDefinition = {
  name: 'GCM0R',
  address: 0x0a,
  unit,
  fields: [{ name: 'Spreading', bits: [7, 7], values: ['normal', 'strong'] }],
};
const GCM1R: RegisterDefinition = {
  name: 'GCM1R',
  address: 0x0b,
  unit,
  fields: [{ name: 'Spectrum spreader', bits: [7, 7], values: OFF_ON }],
};
const GCDR: RegisterDefinition = {
  name: 'GCDR',
  address: 0x0f,
  unit,
  fields: [{ name: 'Doubler delay (0 is off)', bits: [3, 0] }],
};

function defineGpscr(is3000A: boolean): RegisterDefinition {
  const shortWrites: RegisterField = { name: 'Short chip selects for writes', bits: [3, 3], values: OFF_ON };
  const selfTimed = SELF_TIMED_NS.map((ns) => (ns ? `${ns} ns` : 'off'));
  return {
    name: 'GPSCR',
    address: 0x0d,
    unit,
    fields: [
      { name: 'Self-timed chip selects', bits: [7, 5], values: selfTimed },
      { name: 'Short chip selects for reads', bits: [4, 4], values: OFF_ON },
      ...(is3000A ? [shortWrites] : []),
      { name: '32 kHz divider', bits: [2, 0], values: SLOW_DIVISORS.map((divisor) => `/${divisor}`) },
    ],
  };
}

/** The low-power chip-select options that are in force. They shape strobes, and cost no clocks. */
export interface ChipSelectTiming {
  readonly shortReads: boolean;
  readonly shortWrites: boolean;
  /** 0 when off. */
  readonly selfTimedNs: number;
}

const RESET_STATE = { cause: CAUSE_RESET, gcsr: 0, gcdr: 0, gpscr: 0, gcm0r: 0, gcm1r: 0 };

/** The clock modes, the reset cause and the periodic interrupt, which share GCSR. */
export class ClockControl implements Unit {
  state = { ...RESET_STATE };
  private readonly line: InterruptLine;
  private readonly periodic: Alarm;

  constructor(
    private readonly context: ChipContext,
    private readonly supply: SupplyMeter,
  ) {
    const { io, scheduler, interrupts, is3000A } = context;
    this.line = interrupts.line('periodic');
    this.periodic = scheduler.alarm('periodic', scheduler.slow, () => this.line.request(true));

    io.register(GCSR, {
      read: () => this.takeStatus(),
      peek: () => this.state.cause | this.state.gcsr,
      write: (value) => this.configure(value),
      steadyFor: () => (this.state.cause !== 0 || this.line.requested ? 0 : Infinity),
      repeatable: (value) => (value & (FORCE_PERIODIC | GCSR_STORED)) === this.state.gcsr,
    });
    this.registerSetting(GCM0R, 'gcm0r', 0x80);
    this.registerSetting(GCM1R, 'gcm1r', 0x80);
    this.registerSetting(defineGpscr(is3000A), 'gpscr', is3000A ? 0xff : ~SHORT_WRITE_SELECTS);
    this.registerSetting(GCDR, 'gcdr', DOUBLER_DELAY);
  }

  get chipSelects(): ChipSelectTiming {
    const { gpscr } = this.state;
    return {
      shortReads: this.shortens(SHORT_READ_SELECTS),
      shortWrites: this.shortens(SHORT_WRITE_SELECTS),
      selfTimedNs: CLOCK_SELECTS[this.select].main ? 0 : SELF_TIMED_NS[gpscr >> 5],
    };
  }

  /** The first silicon's bug: an interrupt straight after an I/O instruction stores no return address. */
  get losesReturnAddressAfterIo(): boolean {
    return !this.context.is3000A && this.shortens(SHORT_READ_SELECTS);
  }

  reset(cause: ResetCause): void {
    this.state = { ...RESET_STATE, cause: cause === 'watchdog' ? CAUSE_WATCHDOG : CAUSE_RESET };
    this.periodic.cancel();
    this.retune();
  }

  private get select(): number {
    return this.state.gcsr >> 2;
  }

  private shortens(option: number): boolean {
    if ((this.state.gpscr & option) === 0) return false;
    const divisor = CLOCK_SELECTS[this.select].main?.cpu;
    return this.context.is3000A ? divisor !== 1 : divisor !== undefined && divisor >= 4;
  }

  private registerSetting(
    definition: RegisterDefinition,
    key: 'gcdr' | 'gpscr' | 'gcm0r' | 'gcm1r',
    mask: number,
  ): void {
    this.context.io.register(definition, {
      write: (value) => {
        this.state[key] = value & mask;
        this.retune();
      },
      repeatable: (value) => (value & mask) === this.state[key],
    });
  }

  private takeStatus(): number {
    const status = this.state.cause | this.state.gcsr;
    this.state.cause = 0;
    this.line.request(false);
    this.armPeriodic();
    return status;
  }

  private configure(value: number): void {
    this.state.gcsr = value & GCSR_STORED;
    this.line.setPriority(value & PRIORITY_BITS);
    if (value & FORCE_PERIODIC) this.line.request(true);
    this.armPeriodic();
    this.retune();
  }

  private armPeriodic(): void {
    // The chip stops the ticks while it runs from the 32 kHz clock: no handler could keep up.
    const ticking = (this.state.gcsr & PRIORITY_BITS) !== 0 && CLOCK_SELECTS[this.select].main !== undefined;
    // A tick that finds the request still pending changes nothing, so it needs no alarm.
    if (!ticking || this.line.requested) return this.periodic.cancel();
    const now = this.context.scheduler.slowCount;
    this.periodic.at((Math.floor(now / PERIODIC_INTERVAL) + 1) * PERIODIC_INTERVAL);
  }

  private retune(): void {
    const { scheduler, services } = this.context;
    const mode = clockMode(this.select, this.state.gcdr !== 0, this.state.gpscr & SLOW_DIVIDER);
    if (mode.name === this.supply.state.mode) return;
    this.supply.enter(mode);
    scheduler.retune(mode.cpu, mode.peripheral);
    // The peripheral clock is never the slower of the two.
    const { hz } = scheduler.peripheral;
    if (hz <= RATED_HZ) return;
    services.notice(
      'overclock',
      `The clock is now ${(hz / 1e6).toFixed(2)} MHz, above the chip's rating of ${(RATED_HZ / 1e6).toFixed(1)} MHz`,
    );
  }
}
