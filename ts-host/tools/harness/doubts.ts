// What a pass does not show, though its reader would think so.
import { SERIAL_LETTERS } from '../../chip/peripherals/serial/config';
import { type Machine, systemOf } from '../../machine/machine';
import { secondsText } from './failure';
import type { Trial } from './trial';

/** `rst 0x28; jr .`, and in front of it the `ld a,0` of SDCC's own `exit`. */
const EXIT = [0xef, 0x18, 0xfe];
const STOCK_EXIT = [0x3e, 0x00, ...EXIT];

export function doubtsOnPass(machine: Machine, trial: Trial, startCycles: number): string[] {
  const { end, secondsPastExit } = trial;
  const { memory, cpu } = systemOf(machine);
  const { pc, a } = cpu.registers;
  /** Whether the CPU is at the last instruction of that code. */
  const isAtEndOf = (code: readonly number[]): boolean =>
    code.every((byte, at) => memory.peek((pc + 2 - code.length + at) & 0xffff, 'code') === byte);
  const hasRun = machine.cycles > startCycles;
  const unsent = SERIAL_LETTERS.filter((port) => machine.serial[port].queuedBytes > 0);
  return [
    !hasRun && 'No step let time pass, so the firmware never ran',
    ...unsent.map(
      (port) => `The test ended before serial port ${port} had received all that was written to it`,
    ),
    trial.lastSentAt === machine.cycles &&
      'The test ended before the board could get its last TCP or UDP data',
    secondsPastExit > 0 && `The firmware had exited ${secondsText(secondsPastExit)} before the test ended`,
    end === null && isAtEndOf(EXIT) && a !== 0 && `The firmware was about to exit with status ${a}`,
    end !== null &&
      isAtEndOf(STOCK_EXIT) &&
      'The firmware left through SDCC\'s own exit, which gives 0 whatever main returns. "r3k build" keeps the status',
  ].filter((doubt) => doubt !== false);
}
