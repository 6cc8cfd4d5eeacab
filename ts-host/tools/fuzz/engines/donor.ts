// A donor is a machine that has run first, and left its compiled code in the store that the race's JIT draws on.
import type { Tuning } from '../../../machine/run/engines';
import type { EnginesCase } from './case';
import { Contender } from './contender';

const SLICES = 12;
const SLICE_CLOCKS = 3000;
const PATCHED_COPY = 0x55;

export async function runDonor(subject: EnginesCase, shared: Partial<Tuning>): Promise<void> {
  const { donor, chip, settings, remaps } = subject;
  const changes: Partial<EnginesCase> = {
    chip: donor === 'otherChip' && chip === '3000' ? '3000a' : chip,
    settings: donor === 'remapped' ? [...settings, ...remaps] : settings,
  };
  const contender = await Contender.create({ ...subject, ...changes }, 'jit', shared);
  for (let slice = 0; slice < SLICES; slice++) {
    if (contender.isLost) contender.restart();
    // In half the cases the first routine stays, so that its regions differ from the race's only in what they call.
    if (donor === 'patched')
      for (const routine of contender.routines.slice(subject.seed & 1)) contender.load(routine, PATCHED_COPY);
    contender.machine.run({ cycles: SLICE_CLOCKS });
  }
}
