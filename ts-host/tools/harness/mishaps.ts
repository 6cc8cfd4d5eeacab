// What goes wrong with firmware without a word from it: crashes, resets and violations.
import { isReplaying } from '../../chip/outside';
import type { Violation } from '../../chip/protection';
import { hex } from '../../common/hex';
import { type Machine, systemOf } from '../../machine/machine';
import { breakMarksOf } from '../debug/break-marks';
import { addressOf, addressText } from '../debug/symbols/address';
import { TestFailure } from './failure';
import type { Options } from './options';
import type { Remark } from './remark';
import type { Setup } from './setup';
import type { Trial } from './trial';

interface Watched {
  readonly machine: Machine;
  readonly trial: Trial;
  readonly setup: Setup;
  tell(remark: Remark): void;
}

/** For programs that were written against a simulator, by the kinds of notice that they cause. */
const CURES: readonly [kinds: RegExp, cure: string][] = [
  [/^serial-.-(clock|tx-pin|overwritten)$/, '--fast-serial sends bytes at once, with no set-up'],
  [/^watchdog$/, '--no-watchdog turns it off'],
];
/** With these, a text that `fail-on` is for may never have come out. */
const LOST_OUTPUT = CURES[0][0];

function describeViolation({ kind, pc, address, register }: Violation): string {
  const where =
    kind === 'write-protection'
      ? `physical address ${hex(address, 5)}`
      : `${kind.endsWith('-io') ? 'I/O ' : ''}address ${hex(address, 4)}`;
  return `${kind} violation at PC ${hex(pc, 4)}: ${where}, forbidden by ${register}`;
}

export function tellNotices({ machine, tell }: Watched, { log, failOn }: Options): void {
  const untold = new Set(CURES);
  machine.on('notice', ({ kind, message, pc }) => {
    const found = CURES.find(([kinds]) => kinds.test(kind));
    tell({
      message,
      at: addressOf(pc, machine.registers.xpc),
      cure: found && untold.delete(found) ? found[1] : undefined,
      isWarning: kind === 'watchdog' || kind === 'blank-memory' || (failOn && LOST_OUTPUT.test(kind)),
    });
  });
  if (log?.includes('violations'))
    machine.on('violation', (violation) => tell({ message: describeViolation(violation), isWarning: true }));
}

/** As a call through a null pointer does. A reset leaves SP at 0, and a program that has run does not. */
function watchJumpsToStart(machine: Machine, onJump: () => void): void {
  const system = systemOf(machine);
  let unmark = (): void => {};
  let arrivals = 0;
  const mark = (): void => {
    unmark();
    const start = system.memory.locateLogical(0, 'code');
    if (!start) return;
    arrivals = 0;
    unmark = breakMarksOf(system).add(start.chip, start.offset, () => {
      if (isReplaying(system)) return;
      const { pc, sp } = system.cpu.registers;
      if (pc === 0 && sp !== 0) onJump();
      // A loop at address 0 would never be compiled.
      if (++arrivals > 1) unmark();
    });
  };
  mark();
  machine.on('reset', mark);
  system.restores.add(() => void (arrivals > 1 && mark()));
}

export function judgeMishaps(
  { machine, trial, setup, tell }: Watched,
  { failOnCrash = true, failOnReset, failOnViolation }: Options,
): void {
  const system = systemOf(machine);
  if (failOnCrash)
    system.runaways.add((what) => {
      const { pc, xpc } = system.cpu.registers;
      trial.fail(
        new TestFailure(
          `the CPU left the program: at ${addressText(addressOf(pc, xpc))} it ${what}`,
          [],
          'crash',
        ),
      );
    });
  if (failOnViolation)
    machine.on('violation', (violation) =>
      trial.fail(new TestFailure(describeViolation(violation), [], 'violation')),
    );
  let hasJumped = false;
  watchJumpsToStart(machine, () => {
    const message = 'jumped to address 0, and started again with no reset';
    if (failOnReset) trial.fail(new TestFailure(`the program ${message}`, [], 'reset'));
    else if (!hasJumped) tell({ message: `The program ${message}`, isWarning: true });
    hasJumped = true;
  });
  if (failOnReset)
    machine.on('reset', ({ cause }) => {
      if (cause !== 'watchdog' || system.coldBoot.awaitsFirstByte) return;
      const where = setup.symbols().table.describe(addressOf(system.resetAt.pc, system.resetAt.xpc));
      trial.fail(new TestFailure(`the watchdog reset the chip while the CPU was at ${where}`, [], 'reset'));
    });
}
