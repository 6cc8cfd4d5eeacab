// What GCSR, GCDR and GPSCR select, as arithmetic.
import { type ClockSetting, SLOW_HZ } from '../../clock';

interface ClockSelect {
  readonly label: string;
  /** Divisors of the main oscillator, after the doubler. Absent when the 32 kHz clock runs the chip. */
  readonly main?: { readonly cpu: number; readonly peripheral: number };
  readonly oscillatorOff?: true;
}

/** By the value of GCSR bits 4-2. */
export const CLOCK_SELECTS: readonly ClockSelect[] = [
  { label: 'osc/8', main: { cpu: 8, peripheral: 8 } },
  { label: 'CPU osc/8, peripherals osc', main: { cpu: 8, peripheral: 1 } },
  { label: 'osc', main: { cpu: 1, peripheral: 1 } },
  { label: 'osc/2', main: { cpu: 2, peripheral: 2 } },
  { label: '32 kHz, main oscillator on' },
  { label: '32 kHz, main oscillator off', oscillatorOff: true },
  { label: 'osc/4', main: { cpu: 4, peripheral: 4 } },
  { label: 'osc/6', main: { cpu: 6, peripheral: 6 } },
];

/** By the value of GPSCR bits 2-0. Codes 1 to 3 are reserved. */
export const SLOW_DIVISORS = [1, 1, 1, 1, 2, 4, 8, 16];

export interface ClockMode {
  readonly name: string;
  readonly cpu: ClockSetting;
  readonly peripheral: ClockSetting;
  readonly oscillatorOn: boolean;
}

/** `variant` is the divisor of the 32 kHz clock, or the ticks in one period of the main clock. */
function describeMode({ label, main, oscillatorOff }: ClockSelect, variant: number): ClockMode {
  if (main) {
    return {
      name: variant === 1 ? `${label}, doubled` : label,
      cpu: { source: 'main', divisor: main.cpu * variant },
      peripheral: { source: 'main', divisor: main.peripheral * variant },
      oscillatorOn: true,
    };
  }
  const both: ClockSetting = { source: 'slow', divisor: variant };
  const name = variant === 1 ? label : label.replace('kHz', `kHz/${variant}`);
  return { name, cpu: both, peripheral: both, oscillatorOn: !oscillatorOff };
}

const MODES = CLOCK_SELECTS.map((select) =>
  (select.main ? [2, 1] : SLOW_DIVISORS).map((variant) => describeMode(select, variant)),
);

export const MODES_BY_NAME = new Map(MODES.flat().map((mode) => [mode.name, mode]));

export function clockMode(select: number, doubled: boolean, slowDivider: number): ClockMode {
  return MODES[select][CLOCK_SELECTS[select].main ? Number(doubled) : slowDivider];
}

export function hertzOf({ source, divisor }: ClockSetting, crystalHz: number): number {
  return (source === 'main' ? crystalHz * 2 : SLOW_HZ) / divisor;
}
