import { SLOW_HZ } from '../../clock';
import type { RegisterDefinition } from '../../io-bus';
import type { Alarm } from '../../scheduler';
import type { ChipContext, ResetCause, Unit } from '../../unit';
import type { OutputPins } from './output-pins';
import type { SecondaryWatchdog } from './secondary-watchdog';

const LONGEST_PERIOD = 2 * SLOW_HZ;
/** Counts to a time-out, by the code written to WDTCR; 0 for any other. */
const PERIODS: Int32Array = Object.assign(new Int32Array(256), {
  0x5a: LONGEST_PERIOD,
  0x57: SLOW_HZ,
  0x59: SLOW_HZ / 2,
  0x53: SLOW_HZ / 4,
});
const RESTART_SECONDARY = 0x5f;

/** What a peripheral clock adds to the counter in each test mode: its low byte, its high byte, or both. */
const TEST_STEPS = new Map([
  [0x51, 0x001],
  [0x52, 0x100],
  [0x53, 0x101],
]);
const DISABLE = 0x54;

const unit = 'Watchdogs';
const WDTCR: RegisterDefinition = {
  name: 'WDTCR',
  address: 0x08,
  unit,
  fields: [{ name: 'Restart: 5A 2 s, 57 1 s, 59 0.5 s, 53 0.25 s, 5F secondary (3000A)', bits: [7, 0] }],
};
const WDTTR: RegisterDefinition = {
  name: 'WDTTR',
  address: 0x09,
  unit,
  fields: [{ name: 'Test: 51-53 count the peripheral clock, and 54 after them disables', bits: [7, 0] }],
};

/** Resets the chip unless the firmware restarts it in time. */
export class Watchdog implements Unit {
  /** The counter held `counted` at edge `since` of its clock. `testStep` is 0 on the 32 kHz clock. */
  state = { period: LONGEST_PERIOD, counted: 0, since: 0, testStep: 0, disabled: false };
  private readonly normalTimeout: Alarm;
  private readonly testTimeout: Alarm;

  constructor(
    private readonly context: ChipContext,
    private readonly pins: OutputPins,
    private readonly secondary: SecondaryWatchdog | null,
  ) {
    const { io, scheduler } = context;
    this.normalTimeout = scheduler.alarm('watchdog', scheduler.slow, () => this.bite());
    this.testTimeout = scheduler.alarm('watchdogTest', scheduler.peripheral, () => this.bite());
    io.register(WDTCR, {
      write: (code) => this.command(code),
      repeatable: (code) => code !== RESTART_SECONDARY || !secondary?.timedOut,
    });
    io.register(WDTTR, { write: (code) => this.test(code) });
  }

  reset(cause: ResetCause): void {
    // The manual has a time-out keep the period that was chosen.
    const period = cause === 'watchdog' ? this.state.period : LONGEST_PERIOD;
    this.state = { period, counted: 0, since: 0, testStep: 0, disabled: false };
    this.testTimeout.cancel();
    this.countFrom(0);
  }

  private get timeout(): Alarm {
    return this.state.testStep ? this.testTimeout : this.normalTimeout;
  }

  private get edge(): number {
    return this.timeout.clock.countAt(this.context.scheduler.now);
  }

  private command(code: number): void {
    if (code === RESTART_SECONDARY) return this.secondary?.restart();
    const period = PERIODS[code];
    if (period === 0) return;
    const { state } = this;
    // Firmware restarts it in its tightest loops, many times for each edge of its clock.
    const isFresh =
      state.counted === 0 && state.testStep === 0 && state.since === this.context.scheduler.slowCount;
    if (isFresh && period === state.period) return;
    state.period = period;
    this.countFrom(0);
  }

  private test(code: number): void {
    const { state } = this;
    const counted = state.disabled ? 0 : state.counted + (this.edge - state.since) * (state.testStep || 1);
    this.timeout.cancel();
    state.disabled = code === DISABLE && (state.disabled || state.testStep !== 0);
    state.testStep = TEST_STEPS.get(code) ?? 0;
    this.countFrom(counted);
  }

  private countFrom(counted: number): void {
    const { state } = this;
    state.counted = counted;
    state.since = this.edge;
    if (state.disabled || !this.context.options.watchdog) return;
    this.timeout.at(state.since + Math.ceil((state.period - counted) / (state.testStep || 1)));
  }

  private bite(): void {
    const { services } = this.context;
    const reason = this.state.testStep
      ? 'WDTTR left it counting the peripheral clock'
      : `nothing restarted it through WDTCR for ${this.state.period / SLOW_HZ} s`;
    this.pins.pulseWatchdogOutput(1);
    services.notice('watchdog', `The watchdog reset the chip: ${reason}`);
    services.requestReset('watchdog');
  }
}
