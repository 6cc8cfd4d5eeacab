import type { Scheduler } from '../../scheduler';
import type { Unit } from '../../unit';
import { type ClockMode, hertzOf, MODES_BY_NAME } from './clock-modes';

export interface SupplyEstimate {
  readonly volts: number;
  /** Over all the time so far. */
  readonly averageMilliamps: number;
  readonly milliampHours: number;
  /** Each clock mode in which time was spent. */
  readonly modes: readonly { name: string; cpuHz: number; seconds: number; milliamps: number }[];
}

const VOLTS = 3.3;
/** The manual's Vc, to which crossover currents are proportional. */
const OVERDRIVE = VOLTS * (VOLTS / 2 - 0.7);

const LOGIC_MA_PER_MHZ = 0.32 * VOLTS + 0.23 * OVERDRIVE;
const OSCILLATOR_MA = 0.3 * OVERDRIVE;
const CRYSTAL_LOGIC_MA_PER_MHZ = 0.029 * VOLTS + 0.025 * OVERDRIVE;
const LEAKAGE_UA = 5 * OVERDRIVE;
const SLOW_OSCILLATOR_UA = 0.35 * VOLTS ** 2 + 0.31 * VOLTS;
const REAL_TIME_CLOCK_UA = 0.91 * VOLTS ** 2 - 1.04 * VOLTS;

function milliampsIn(mode: ClockMode, crystalHz: number): number {
  let total = (LOGIC_MA_PER_MHZ * hertzOf(mode.cpu, crystalHz)) / 1e6;
  if (mode.oscillatorOn) total += OSCILLATOR_MA + (CRYSTAL_LOGIC_MA_PER_MHZ * crystalHz) / 1e6;
  if (mode.cpu.source === 'slow') total += (LEAKAGE_UA + SLOW_OSCILLATOR_UA + REAL_TIME_CLOCK_UA) / 1000;
  return total;
}

/** Estimates the chip's supply current from the time that it spends in each clock mode. */
export class SupplyMeter implements Unit {
  /** `ticks` is by mode name, and lacks the time since `since`. */
  state = { mode: 'osc/8', since: 0, ticks: {} as Record<string, number> };
  readonly freeForm = ['ticks'];

  constructor(private readonly scheduler: Scheduler) {}

  /** The account covers the whole run, resets included. */
  reset(): void {}

  enter(mode: ClockMode): void {
    const { state } = this;
    state.ticks[state.mode] = this.ticksIn(state.mode);
    state.mode = mode.name;
    state.since = this.scheduler.now;
  }

  estimate(): SupplyEstimate {
    const { crystalHz, main } = this.scheduler;
    const all = [...MODES_BY_NAME].map(([name, mode]) => ({
      name,
      cpuHz: hertzOf(mode.cpu, crystalHz),
      seconds: this.ticksIn(name) / main.hz,
      milliamps: milliampsIn(mode, crystalHz),
    }));
    const modes = all.filter(({ seconds }) => seconds > 0);
    const seconds = modes.reduce((sum, mode) => sum + mode.seconds, 0);
    const charge = modes.reduce((sum, mode) => sum + mode.seconds * mode.milliamps, 0);
    return {
      volts: VOLTS,
      averageMilliamps: seconds > 0 ? charge / seconds : 0,
      milliampHours: charge / 3600,
      modes,
    };
  }

  private ticksIn(name: string): number {
    const { mode, since, ticks } = this.state;
    return (ticks[name] ?? 0) + (name === mode ? this.scheduler.now - since : 0);
  }
}
