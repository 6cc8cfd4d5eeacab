/**
 * SDCC has no far calls for the Rabbit, so the build adds them. A file named `far_*.c` is placed above the root
 * segment and runs in the XPC window. A function named `far_*` is entered by LCALL and left by LRET, so it must
 * take its argument in registers (`__z88dk_fastcall`).
 */
import type { FirmwareChunk } from '../../ts-host/firmware/formats/firmware';

const WINDOW = 0xe000;
const PAGE = 0x1000;
const FIRST_FAR_ADDRESS = 0x8000;

export interface FarModule {
  readonly name: string;
  readonly assembly: string;
  /** The text of its `.rel` file. */
  readonly object: string;
}

export interface FarLayout {
  readonly linkerFlags: string[];
  /** Assembly that defines each far function's XPC. */
  readonly xpcSymbols: string;
  toPhysical(chunks: readonly FirmwareChunk[]): FirmwareChunk[];
}

interface Place {
  readonly logical: number;
  readonly physical: number;
  readonly size: number;
}

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

export const isFarModule = (name: string): boolean => name.startsWith('far_');

const LRET = '\t.db 0xed, 0x45 ; lret';
const OPPOSITES: Record<string, string> = { Z: 'NZ', NZ: 'Z', C: 'NC', NC: 'C' };

const farCall = (name: string): string =>
  `\t.globl xpc${name}\n\t.db 0xcf ; lcall\n\t.dw ${name}\n\t.db <xpc${name}`;

export function useFarCalls(assembly: string): string {
  let inFarFunction = false;
  let skips = 0;
  const rewrite = (line: string): string => {
    if (/^_\w+:/.test(line)) inFarFunction = line.startsWith('_far_');
    const [, mnemonic, condition, target = ''] =
      /^\s+(call|jp|ret)\b\s*(?:([A-Z]+)\b,?\s*)?(_\w+)?$/.exec(line) ?? [];
    const isToFar = target.startsWith('_far_');
    if (!mnemonic || !(isToFar || (inFarFunction && mnemonic !== 'call'))) return line;
    // A jump to a function is a call and a return in one.
    const call = isToFar ? farCall(target) : target && `\tcall\t${target}`;
    const leave = mnemonic !== 'call' && (inFarFunction ? LRET : '\tret');
    const code = [call, leave].filter(Boolean).join('\n');
    if (!condition) return code;
    if (!OPPOSITES[condition]) throw new Error(`Cannot make this far: ${line}`);
    const label = `${9000 + skips++}$`;
    return `\tjr\t${OPPOSITES[condition]}, ${label}\n${code}\n${label}:`;
  };
  return assembly.split('\n').map(rewrite).join('\n');
}

/** Packs the modules into flash, each on a multiple of `alignment`. */
export function layOutFarModules(modules: readonly FarModule[], alignment = 1): FarLayout {
  const linkerFlags: string[] = [];
  const symbols: string[] = [];
  const places: Place[] = [];
  let physical = FIRST_FAR_ADDRESS;
  for (const { name, assembly, object } of modules) {
    const size = parseInt(new RegExp(`^A _${name} size (\\w+)`, 'm').exec(object)?.[1] ?? '', 16);
    if (!(size <= 2 * PAGE)) throw new Error(`${name} does not fit the XPC window`);
    physical = roundUp(physical, alignment);
    if ((physical % PAGE) + size > 2 * PAGE) physical = roundUp(physical, PAGE);
    const logical = WINDOW + (physical % PAGE);
    const xpc = ((physical - logical) / PAGE) & 0xff;
    linkerFlags.push(`-Wl-b_${name}=0x${logical.toString(16)}`);
    for (const [, label] of assembly.matchAll(/^(_far_\w+)::/gm)) symbols.push(`xpc${label} == ${xpc}\n`);
    places.push({ logical, physical, size });
    physical += size;
  }
  return { linkerFlags, xpcSymbols: symbols.join(''), toPhysical: (chunks) => toPhysical(chunks, places) };
}

/** The linker's addresses have 16 bits, so the modules overlap in its output. Only their order tells them apart. */
function toPhysical(chunks: readonly FirmwareChunk[], places: readonly Place[]): FirmwareChunk[] {
  const windowed = chunks
    .filter(({ address }) => address >= WINDOW)
    .flatMap(({ address, bytes }) => [...bytes].map((value, index) => ({ address: address + index, value })));
  let taken = 0;
  const far = places.map(({ logical, physical, size }) => {
    const bytes = windowed.slice(taken, (taken += size));
    if (bytes.length < size || bytes.some(({ address }, index) => address !== logical + index)) {
      throw new Error('The linker wrote far code out of order');
    }
    return { address: physical, bytes: Uint8Array.from(bytes, ({ value }) => value) };
  });
  return [...chunks.filter(({ address }) => address < WINDOW), ...far];
}
