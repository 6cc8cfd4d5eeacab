// --printf, and the hint for a Dynamic C program that runs without it.
import { smodeOf } from '../../../chip/peripherals/system/identification';
import { isDynamicC } from '../../../firmware/dynamic-c-image';
import { readFlash } from '../../../firmware/load-firmware';
import { systemOf } from '../../../machine/machine';
import type { SymbolTable } from '../../../tools/debug/symbols';
import { tell, tellLines } from '../../messages';
import type { RunFlags } from '../flags';
import type { RunSession } from '../session';

const HINT = "Dynamic C's printf goes to its debugger, not to a serial port; --printf shows the text";
const BOTH_SMODE_PINS = 3;

async function readMap(flags: RunFlags, image = ''): Promise<SymbolTable> {
  const { openSymbols } = await import('../../../node/program-symbols');
  const { load } = await openSymbols(image, flags, (warning) => tellLines([warning]));
  return load().table;
}

async function showPrintf(session: RunSession, symbols: SymbolTable): Promise<void> {
  const { findPrintf, watchPrintf } = await import('../../../tools/printf/watch-printf');
  const { machine } = session;
  const stdout = session.sinkFor(process.stdout, 'stdout');
  const listeners = [(byte: number) => stdout.put(byte)];
  session.printers.push((listener) => listeners.push(listener));
  const print = (bytes: Uint8Array): void => {
    for (const byte of bytes) for (const listener of listeners) listener(byte);
  };
  watchPrintf(machine, print, { symbols });
  const { coldBoot, memory } = systemOf(machine);
  // A loader may be yet to bring the program.
  if (coldBoot.state.source || findPrintf(machine, symbols).length > 0) return;
  const why = isDynamicC(readFlash(memory))
    ? 'found no printf or putchar that goes to the debugger; if the program has one, give its .map with --symbols'
    : 'this is not a Dynamic C program, so its text comes from its serial ports';
  session.use({ start: () => tell(`--printf: ${why}`) });
}

/** At the first call, or else at the end of a run in which nothing was printed. */
async function hintAtPrintf(session: RunSession): Promise<void> {
  const { watchPrintf } = await import('../../../tools/printf/watch-printf');
  const system = systemOf(session.machine);
  let isDue = true;
  for (const listen of session.printers) listen(() => (isDue = false));
  const stopWatching = watchPrintf(session.machine, () => {
    stopWatching();
    isDue = false;
    tell(HINT);
  });
  session.use({
    finish({ reason }) {
      if (!isDue || (reason !== 'limit' && reason !== 'halted') || system.coldBoot.state.source) return;
      const awaitsDebugger = smodeOf(system.context.pins) === BOTH_SMODE_PINS;
      tell(
        awaitsDebugger
          ? 'With both SMODE pins high the Dynamic C BIOS waits for its debugger; leave out --boot to run the program'
          : `The firmware printed nothing. ${HINT}`,
      );
    },
  });
}

/** Attach it after the other features that print. */
export async function attachPrintf(session: RunSession, flags: RunFlags, image?: string): Promise<void> {
  if (flags.printf) await showPrintf(session, await readMap(flags, image));
  else if (isDynamicC(readFlash(systemOf(session.machine).memory))) await hintAtPrintf(session);
}
