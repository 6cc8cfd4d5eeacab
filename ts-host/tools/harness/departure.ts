// Where a CPU that has crashed left its program. A test repeats exactly, so it is run again and watched at its end.
import { observeSteps } from '../../machine/run/stepper';
import { listInstructions } from '../debug/debugger/listing';
import { Target } from '../debug/debugger/target';
import type { Address } from '../debug/symbols';
import { Harness } from './harness';
import type { Setup } from './setup';

/** In clocks: enough to slide through all of a RAM that holds zeros. */
const WATCHED = 400_000;
const [NOP, BLANK] = [0x00, 0xff];

/** `pause` is awaited between slices. */
export async function findDeparture(
  setup: Setup,
  cycles: number,
  pause: () => Promise<void>,
): Promise<string | undefined> {
  const { machine, trial } = await Harness.open(setup);
  try {
    const target = new Target(machine, setup.symbols().table);
    /** The latest instruction from each kind of memory. */
    const last: { flash?: Address; ram?: Address } = {};
    while (trial.verdicts.length === 0 && machine.cycles < cycles - WATCHED) {
      trial.run({ cycles: Math.min(cycles - WATCHED - machine.cycles, 50 * WATCHED) });
      await pause();
    }
    observeSteps(target.system, {
      beforeStep() {
        const place = target.locate(target.pc, 'code');
        if (place && ![NOP, BLANK].includes(place.chip.bytes[place.offset]))
          last[place.chip.wiring.kind] = target.pc;
      },
      afterStep() {},
      interrupted() {},
    });
    while (trial.verdicts.length === 0) trial.run({});
    const address = last.flash ?? last.ram;
    if (!address) return undefined;
    const [{ text, place }] = listInstructions(target, address, 0, 1);
    return `its last instruction was "${text.replace(/\s+/g, ' ')}" at ${place.text}`;
  } finally {
    machine.dispose();
  }
}
