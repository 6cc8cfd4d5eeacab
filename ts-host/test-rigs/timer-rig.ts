import type { PinName } from '../chip/pin';
import type { ChipOptions } from '../chip/unit';
import { createTimerUnits } from '../chip/peripherals/timers';
import { createRig } from './rig';

/** The timer units on a rig, with the registers in `setup` written in order. */
export function createTimerRig(setup: Record<string, number> = {}, options: Partial<ChipOptions> = {}) {
  const rig = createRig(createTimerUnits, options);
  const { pins } = rig;
  rig.set(setup);
  return {
    ...rig,
    pulses: rig.units.pulses,
    /** `steadyFor` in peripheral clocks, which take 16 ticks after a reset. */
    steadyClocks: (name: string) => rig.register(name)!.steadyFor!() / 16,
    /** Drives a pin, then moves on by peripheral clocks. */
    hold: (name: PinName, level: boolean, clocks: number) => {
      pins[name].drive(level);
      rig.advance(clocks);
    },
    restore: (saved: string) => {
      rig.restore(saved);
      for (const pin of Object.values(pins)) pin.refresh();
    },
  };
}
