// Finds `printf` and `putchar` in a Dynamic C image that has no map. Both begin by testing bit 3 of the BIOS's
// variable OPMODE, and return at once unless the debugger is attached.
import { findAll, isAt, patternOf, wordAt } from './byte-pattern';

/** A place that the CPU passes once in each call. */
export type StdioSite = { readonly offset: number } & (
  | { readonly routine: 'putchar' }
  /** `formatAt` is the distance from SP to the format's address. The arguments follow it. */
  | { readonly routine: 'printf'; readonly formatAt: number }
);

/** `ld a,0x88; ld (OPMODE),a` as the BIOS starts, and `ld hl,OPMODE; ld (hl),0x80` for run mode. */
function findOpmode(flat: Uint8Array): Set<number> {
  const atStart = findAll(flat, '3e 88 32 ?? ??').map((at) => wordAt(flat, at + 3));
  const inRunMode = findAll(flat, '21 ?? ?? 36 80').map((at) => wordAt(flat, at + 1));
  const both = atStart.filter((address) => inRunMode.includes(address));
  return new Set(both.length > 0 ? both : [...atStart, ...inRunMode]);
}

/** `and 8`, or 8 loaded into HL or DE for a 16-bit AND. */
const MASKS = ['e6 08', '21 08 00', '11 08 00'];
/** After `and 8`: `jr nz` over a `ret`, or `ret z`. Then the test for a line feed. */
const PUTCHAR_TESTS = ['e6 08 20 01 c9', 'e6 08 c8 3e 0a bd'];
/** The ways to step from the format's address to the first argument's, and to push that. */
const STEPS = ['23 23 e5', '11 02 00 19 e5', 'eb 21 02 00 19 e5'];
const LOAD_SIZE = 3;
const MASK_WITHIN = 8;
const ARGUMENTS_WITHIN = 24;

function firstOf(from: number, count: number, test: (at: number) => boolean): number | undefined {
  for (let at = from; at < from + count; at++) if (test(at)) return at;
  return undefined;
}

/** `printf` goes on to take the address of its arguments, with `ld hl,n; add hl,sp`. No other reader does. */
function siteAt(flat: Uint8Array, offset: number): StdioSite | undefined {
  const isAnyAt = (at: number, patterns: readonly string[]): boolean =>
    patterns.some((pattern) => isAt(flat, at, pattern));
  if (isAnyAt(offset + LOAD_SIZE, PUTCHAR_TESTS)) return { routine: 'putchar', offset };
  const mask = firstOf(offset + LOAD_SIZE, MASK_WITHIN, (at) => isAnyAt(at, MASKS));
  const add = mask && firstOf(mask + 2, ARGUMENTS_WITHIN, (at) => isAt(flat, at, '21 ?? 00 39'));
  if (!add) return undefined;
  const distance = flat[add + 1];
  if (isAnyAt(add + 4, STEPS)) return { routine: 'printf', offset, formatAt: distance };
  // The step is folded into the distance, and the format, which the push has moved there, is loaded next.
  const isFolded = isAt(flat, add + 4, `e5 c4 ${patternOf(distance)}`);
  return isFolded ? { routine: 'printf', offset, formatAt: distance - 2 } : undefined;
}

/** A build with STDIO_DEBUG_SERIAL makes no such tests, and sends its text to a serial port by itself. */
export function findStdio(flat: Uint8Array): StdioSite[] {
  return [...findOpmode(flat)]
    .flatMap((opmode) =>
      // `ld a,(OPMODE)` and `ld hl,(OPMODE)`
      [0x3a, 0x2a].flatMap((load) => findAll(flat, patternOf(load, opmode & 0xff, opmode >> 8))),
    )
    .flatMap((offset) => siteAt(flat, offset) ?? []);
}
