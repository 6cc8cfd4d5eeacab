import type { ChipContext } from '../../unit';
import { ClockControl } from './clock-control';
import { EXTERNAL_INTERRUPTS, ExternalInterrupt } from './external-interrupt';
import { registerIdentification } from './identification';
import { OutputPins } from './output-pins';
import { RealTimeClock } from './real-time-clock';
import { SecondaryWatchdog } from './secondary-watchdog';
import { SupplyMeter } from './supply-meter';
import { Watchdog } from './watchdog';

export type { SupplyEstimate } from './supply-meter';

export interface SystemUnits {
  readonly clocks: ClockControl;
  readonly outputPins: OutputPins;
  readonly rtc: RealTimeClock;
  readonly supply: SupplyMeter;
}

/** Clocks, reset cause, output pins, ID registers, real-time clock, watchdogs and external interrupts. */
export function createSystemUnits(context: ChipContext): SystemUnits {
  const supply = context.add('supply', new SupplyMeter(context.scheduler));
  const clocks = context.add('clocks', new ClockControl(context, supply));
  const outputPins = context.add('outputPins', new OutputPins(context));
  const rtc = context.add('rtc', new RealTimeClock(context));
  const secondary = context.is3000A ? context.add('secondaryWatchdog', new SecondaryWatchdog(context)) : null;
  context.add('watchdog', new Watchdog(context, outputPins, secondary));
  for (const config of EXTERNAL_INTERRUPTS)
    context.add(config.source, new ExternalInterrupt(context, config));
  registerIdentification(context);
  return { clocks, outputPins, rtc, supply };
}
