// The large contents of a board's parts, such as packet RAM and storage, as lists of pages.
import { type PagedBytes, type UnitWithContents } from '../../chip/paged-bytes';
import type { System } from '../system';
import { PAGE } from './pages';

/** By unit: its size in bytes, and the numbers of its pages that are not blank, in rising order. */
export type StoredContents = Record<string, { readonly length: number; readonly pages: readonly number[] }>;

/** Contents of the machine, each with what it is to hold. */
export type Replacements = (readonly [own: PagedBytes, replacement: PagedBytes])[];

const unitsOf = ({ context }: System): [string, UnitWithContents][] => [...context.units];

export function contentsOf(system: System): [name: string, bytes: PagedBytes][] {
  return unitsOf(system).flatMap(([name, { contents }]) => (contents ? [[name, contents]] : []));
}

export function listContents(system: System): { contents: StoredContents; pages: Uint8Array[] } {
  const contents: StoredContents = {};
  const pages: Uint8Array[] = [];
  for (const [name, bytes] of contentsOf(system)) {
    const numbers: number[] = [];
    for (const [number, page] of bytes.usedPages()) {
      numbers.push(number);
      pages.push(page);
    }
    contents[name] = { length: bytes.length, pages: numbers };
  }
  return { contents, pages };
}

/**
 * Changes nothing in the machine. Null if the list does not fit the machine or the pages. `known` are those that an
 * older version kept elsewhere.
 */
export function readContents(
  system: System,
  stored: StoredContents,
  pages: Uint8Array,
  known: Replacements,
): Replacements | null {
  const replacements = [...known];
  let at = 0;
  for (const [name, own] of contentsOf(system)) {
    if (known.some(([each]) => each === own)) continue;
    const entry = stored?.[name];
    if (!Number.isInteger(entry?.length) || own.lengthProblem(entry.length) || !Array.isArray(entry.pages))
      return null;
    const replacement = own.blankCopy(entry.length);
    for (const number of entry.pages) {
      if (!Number.isInteger(number) || number < 0 || number >= replacement.pageCount) return null;
      replacement.write(number * PAGE, pages.subarray(at, (at += PAGE)));
    }
    replacements.push([own, replacement]);
  }
  return at === pages.length ? replacements : null;
}

/** Storage keeps what it holds. */
export function contentsAtPowerOn(system: System): Replacements {
  return unitsOf(system).flatMap(([, { contents, volatile }]) =>
    contents && volatile ? [[contents, contents.blankCopy(contents.length)] as const] : [],
  );
}

/** Puts the new contents in place, and then calls `load`. If that throws, the old ones come back. */
export function withContents(replacements: Replacements, load: () => void): void {
  const before = replacements.map(([own]) => own.freeze());
  for (const [own, replacement] of replacements) own.thaw(replacement.freeze());
  try {
    load();
  } catch (error) {
    replacements.forEach(([own], index) => own.thaw(before[index]));
    throw error;
  }
}
