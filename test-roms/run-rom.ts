import type { FirmwareImage } from '../ts-host/firmware/formats/firmware';
import { createMachine } from '../ts-host/entries/node';
import type { EngineName } from '../ts-host/machine/run/engines';
import { expectedOutput, IMAGES_FOLDER, loadImage, type Rom } from './catalog';
import { checkWorkloadOutput, workloadImage } from './workload';

/** In emulated time: only a ROM that has gone wrong gets there. */
const LIMIT_SECONDS = 1000;

export interface RomRun {
  readonly output: string;
  /** All that must not depend on the engine. */
  readonly state: object;
}

async function runToExit(firmware: FirmwareImage, engine: EngineName): Promise<RomRun> {
  const machine = await createMachine({ firmware, engine });
  try {
    let output = '';
    machine.serial.A.onData((bytes) => (output += String.fromCharCode(...bytes)));
    const stop = machine.run({ seconds: LIMIT_SECONDS });
    if (stop.reason !== 'exited') throw new Error(`No exit, but ${JSON.stringify(stop)}, after: ${output}`);
    const { instructions, cycles } = machine.stats;
    return { output, state: { stop, instructions, cycles, registers: JSON.stringify(machine.registers) } };
  } finally {
    machine.dispose();
  }
}

/** Runs a ROM to its exit, and throws unless its output is right. */
export async function runAndCheck(rom: Rom, engine: EngineName, images = IMAGES_FOLDER): Promise<RomRun> {
  // Every seed, unless a pass takes an emulated second.
  const passes = rom.workload?.group === 'idle' ? 1 : 16;
  const run = await runToExit(
    rom.workload ? workloadImage(rom, passes, images) : loadImage(rom, images),
    engine,
  );
  if (rom.workload) checkWorkloadOutput(rom, passes, run.output, images);
  else if (run.output !== expectedOutput(rom, images)) {
    throw new Error(`${rom.name} printed:\n${run.output}\ninstead of:\n${expectedOutput(rom, images)}`);
  }
  return run;
}

/** A ROM with no expected output has a test of its own. */
export const isSelfChecking = (rom: Rom): boolean => rom.expect !== undefined || rom.workload !== undefined;
