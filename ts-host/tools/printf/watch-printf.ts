import { XPC_WINDOW } from '../../../as-core/layout';
import { isReplaying } from '../../chip/outside';
import type { MemoryChip } from '../../chip/memory/memory-bus';
import { refuse, requireFunction, requireOptions } from '../../common/arguments';
import { fromLatin1 } from '../../common/latin1';
import { findStdio, type StdioSite } from '../../firmware/dynamic-c-stdio';
import { readFlash } from '../../firmware/load-firmware';
import { type Machine, systemOf } from '../../machine/machine';
import type { System } from '../../machine/system';
import { breakMarksOf } from '../debug/break-marks';
import type { SymbolTable } from '../debug/symbols';
import { imageOffsetOf } from '../debug/symbols/address';
import { formatPrintf } from './format';

export interface PrintfOptions {
  /** From the program's `.map`. Without it the routines are found by their code. */
  readonly symbols?: SymbolTable;
}

/** A stray pointer may meet no zero. */
const LONGEST_TEXT = 4096;
const FAST_RAM_SELECT = 2;

function sitesOfMap(symbols: SymbolTable): StdioSite[] {
  // With STDIO_DEBUG_SERIAL the text goes to a serial port, and would be shown twice.
  if (symbols.find('_stdioSerialOut')) return [];
  return (['printf', 'putchar'] as const).flatMap((routine) => {
    const address = symbols.find(routine)?.address;
    // SDCC's routines have these names too, and other conventions.
    if (!address || !/\.lib$/i.test(symbols.lineAt(address)?.file ?? '')) return [];
    return { routine, offset: imageOffsetOf(address), formatAt: address.logical >= XPC_WINDOW ? 3 : 2 };
  });
}

/** Where a byte of the image is: in one of the flash chips, and in the fast RAM that a program may copy itself to. */
function placesOf({ memory }: System, offset: number): [MemoryChip, number][] {
  const places: [MemoryChip, number][] = [];
  let start = 0;
  for (const chip of memory.chips) {
    const { kind, select, size } = chip.wiring;
    const at = kind === 'flash' ? offset - start : select === FAST_RAM_SELECT ? offset : -1;
    if (at >= 0 && at < size) places.push([chip, at]);
    if (kind === 'flash') start += size;
  }
  return places;
}

function textOf(byteAt: (address: number) => number, address: number): string {
  let text = '';
  for (let byte; text.length < LONGEST_TEXT && (byte = byteAt(address + text.length)) !== 0;)
    text += String.fromCharCode(byte);
  return text;
}

/** The text of the call that stands at the site. */
function readCall({ cpu, memory }: System, site: StdioSite): string {
  if (site.routine === 'putchar') return cpu.registers.l === 0 ? '' : String.fromCharCode(cpu.registers.l);
  const dataAt = (logical: number): number => memory.peek(logical & 0xffff, 'data');
  const physicalAt = (physical: number): number => {
    const place = memory.locate(physical & 0xfffff);
    return place ? place.chip.bytes[place.offset] : 0;
  };
  let next = cpu.registers.sp + site.formatAt;
  const takeWord = (): number => dataAt(next++) | (dataAt(next++) << 8);
  return formatPrintf(textOf(dataAt, takeWord()), {
    take: (size) => takeWord() + (size === 4 ? takeWord() * 0x10000 : 0),
    textAt: (logical) => textOf(dataAt, logical),
    farTextAt: (physical) => textOf(physicalAt, physical),
  });
}

/** The routines of the program that is in flash now. What its code shows outranks a map, which may be stale. */
export function findPrintf(machine: Machine, symbols?: SymbolTable): StdioSite[] {
  const found = findStdio(readFlash(systemOf(machine).memory));
  const isMissing = ({ routine }: StdioSite): boolean => !found.some((site) => site.routine === routine);
  return [...found, ...(symbols ? sitesOfMap(symbols).filter(isMissing) : [])];
}

/**
 * Calls back with the text that a Dynamic C program's `printf`, `putchar` and `puts` would send to the debugger.
 * The firmware runs as it does without this, clock for clock. Returns the function that stops it.
 */
export function watchPrintf(
  machine: Machine,
  listener: (bytes: Uint8Array) => void,
  options: PrintfOptions = {},
): () => void {
  const system = systemOf(machine);
  requireFunction(listener, 'listener');
  requireOptions(options, 'options', ['symbols']);
  const { symbols } = options;
  if (symbols !== undefined && typeof symbols?.lineAt !== 'function')
    refuse('symbols', 'what parseSymbols returned', symbols);

  const show = (site: StdioSite): void => {
    const text = isReplaying(system) ? '' : readCall(system, site);
    if (text) listener(fromLatin1(text));
  };
  let [marked, unmarks] = ['', [] as (() => void)[]];
  const markSites = (sites: readonly StdioSite[]): void => {
    if (JSON.stringify(sites) === marked) return;
    marked = JSON.stringify(sites);
    for (const unmark of unmarks) unmark();
    unmarks = sites.flatMap((site) =>
      placesOf(system, site.offset).map(([chip, at]) => breakMarksOf(system).add(chip, at, () => show(site))),
    );
  };
  markSites(findPrintf(machine, symbols));
  // A loader or the firmware itself may have written another program.
  const stopFollowing = system.resets.add(() => markSites(findPrintf(machine, symbols)));
  return () => {
    stopFollowing();
    markSites([]);
  };
}
