// What the firmware looks for in a message: the strings of its image, and the bytes that it compares.
import { COMPARE_COUNT, COMPARE_SIZE, COMPARES } from '../../../../as-core/layout';
import { toLatin1 } from '../../../common/latin1';
import type { System } from '../../../machine/system';

const [SHORTEST, LONGEST] = [2, 32];
const WORD = /[\x21-\x7e]+/g;

/** C's strings in flash, whole and word by word. */
export function stringsOf({ memory }: System): string[] {
  const flashes = memory.chips.filter(({ wiring }) => wiring.kind === 'flash');
  // A string ends with a zero, and mostly follows one.
  const strings = flashes.flatMap(
    ({ bytes }) => toLatin1(bytes).match(/[\x20-\x7e]{3,}(?=[\n\r]*\0)/g) ?? [],
  );
  const pieces = strings.flatMap((text) => [text, ...(text.match(WORD) ?? [])]);
  return [...new Set(pieces)].filter((text) => text.length <= LONGEST && /[a-z]{2}/i.test(text));
}

export interface Comparison {
  /** 1 or 2 bytes. */
  readonly width: number;
  readonly left: number;
  readonly right: number;
}

function stringAround({ memory }: System, address: number): string {
  const isText = (at: number): boolean =>
    /[\x20-\x7e]/.test(String.fromCharCode(memory.peek(at & 0xffff, 'data')));
  let [start, text] = [address, ''];
  while (address - start < LONGEST && isText(start - 1)) start--;
  for (; text.length <= LONGEST && isText(start); start++)
    text += String.fromCharCode(memory.peek(start & 0xffff, 'data'));
  return text;
}

export interface Comparisons {
  readonly unequal: readonly Comparison[];
  /** The strings that a compared byte was taken from, and those of them whose last byte was met. */
  readonly words: readonly string[];
  readonly matched: readonly string[];
}

/** What the core has noted since the last call. */
export function takeComparisons(system: System): Comparisons {
  const { i32 } = system.core.memory;
  const unequal = new Map<number, Comparison>();
  const [sources, ends] = [new Set<number>(), new Set<number>()];
  const byteAt = (address: number): number => system.memory.peek(address & 0xffff, 'data');
  for (let note = COMPARES >> 2, left = COMPARE_COUNT; left-- > 0; note += COMPARE_SIZE >> 2) {
    const [width, pair, pointers] = [i32[note], i32[note + 1], i32[note + 2]];
    if (width === 0) continue;
    i32[note] = 0;
    const operands = [pair >>> 16, pair & 0xffff];
    if (operands[0] !== operands[1])
      unequal.set(2 * pair + width, { width, left: operands[0], right: operands[1] });
    // A loop may have moved its pointer on already.
    const [hl, de] = [pointers >>> 16, pointers & 0xffff];
    for (const pointer of width === 1 ? [hl, de, hl - 1, de - 1] : []) {
      if (!operands.includes(byteAt(pointer))) continue;
      sources.add(pointer);
      if (operands[0] === operands[1] && byteAt(pointer + 1) === 0) ends.add(pointer);
    }
  }
  const wordsAt = (addresses: Set<number>): string[] =>
    [...new Set(Array.from(addresses, (address) => stringAround(system, address)))].filter(
      ({ length }) => length >= SHORTEST && length <= LONGEST,
    );
  return { unequal: [...unequal.values()], words: wordsAt(sources), matched: wordsAt(ends) };
}
