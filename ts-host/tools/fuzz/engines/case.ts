import { CHIP_REVISIONS, type ChipRevision } from '../../../chip/unit';
import type { Tuning } from '../../../machine/run/engines';
import { GENERAL_REGISTERS } from '../registers';
import { byte, fields, listOf, natural, oneOf, optional, text, whole, word } from '../shape';

/** A value for an internal register, by its name. A chip that lacks the register ignores it. */
export interface Setting {
  readonly name: string;
  readonly value: number;
}

const TARGET_PARTS = ['physical', 'bank', 'xpc', 'window'] as const;

/** An operand that the linker fills in, from a label or the name of an internal register. */
export interface Target {
  readonly label: string;
  readonly plus?: number;
  /** In place of the logical address: the A and address for LDP, or the XPC and address that reach it. */
  readonly part?: (typeof TARGET_PARTS)[number];
}

export interface Line {
  readonly label?: string;
  readonly bytes: readonly number[];
  readonly to?: Target;
  /** Its last byte differs in each copy of the program that a remap brings in. */
  readonly varies?: boolean;
}

export interface Routine {
  readonly address: number;
  /** For far code. */
  readonly xpc?: number;
  readonly lines: readonly Line[];
}

/** What the host does between slices. */
export const ACTION_NAMES = [
  'interrupt',
  'register',
  'patch',
  'remap',
  'restart',
  'engine',
  'snapshot',
  'watch',
  'break',
  'listen',
  'meddle',
] as const;
export type ActionName = (typeof ACTION_NAMES)[number];

/** How the machine whose compiled code the JIT takes up differs from this one. */
export const DONORS = ['same', 'patched', 'remapped', 'otherChip'] as const;

export const START_REGISTERS = [...GENERAL_REGISTERS, 'sp', 'xpc', 'ip', 'iir', 'eir'] as const;

/** The smaller a chip, the more mirrors it has. */
export const MEMORY_KB = [128, 256, 512];

export interface EnginesCase {
  readonly chip: ChipRevision;
  readonly flashKB: number;
  readonly ramKB: number;
  /** Whether the board has the controllers of packet-idioms.ts. */
  readonly ethernet?: boolean;
  /** Whether it has the chips of storage-idioms.ts. */
  readonly spi?: boolean;
  readonly donor?: (typeof DONORS)[number];
  readonly tuning: Tuning;
  /** Decides what memory holds, where the slices end, and what the host does between them. */
  readonly seed: number;
  readonly clocks: number;
  readonly longestSlice: number;
  /** True overlooks what differs once the program has left its code. Shrinking must not lead there. */
  readonly ownCodeOnly?: boolean;
  readonly actions: readonly ActionName[];
  readonly settings: readonly Setting[];
  /** The other mappings that the program or the host switches to. */
  readonly remaps: readonly Setting[];
  readonly registers: Readonly<Record<(typeof START_REGISTERS)[number], number>>;
  /** The program starts at the first. */
  readonly routines: readonly Routine[];
}

const settings = listOf(fields({ name: text, value: byte }));
const target = fields({
  label: text,
  plus: optional(whole(-0xfffff, 0xfffff)),
  part: optional(oneOf(TARGET_PARTS)),
});
const line = fields({ label: optional(text), bytes: listOf(byte), to: optional(target) });

export const isEnginesCase = fields({
  chip: oneOf(CHIP_REVISIONS),
  flashKB: oneOf(MEMORY_KB),
  ramKB: oneOf(MEMORY_KB),
  ethernet: optional(oneOf([true, false])),
  spi: optional(oneOf([true, false])),
  donor: optional(oneOf(DONORS)),
  tuning: fields({
    translateAfter: byte,
    hotAfter: whole(1, 1e6),
    warmUpInstructions: natural,
    tailClocks: optional(whole(0, 2000)),
    arenaEnd: optional(natural),
    sketchFrom: optional(natural),
    clocksPerCheck: optional(whole(1, 2000)),
  }),
  seed: natural,
  clocks: natural,
  longestSlice: whole(1, 1e7),
  actions: listOf(oneOf(ACTION_NAMES)),
  settings,
  remaps: settings,
  registers: fields(
    Object.fromEntries(START_REGISTERS.map((key) => [key, /^(xpc|ip|.ir)$/.test(key) ? byte : word])),
  ),
  routines: listOf(fields({ address: word, xpc: optional(byte), lines: listOf(line) })),
});
