// Which files --flash, --battery and --storage lead to, before the board is known.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { targetOf } from '../replace-file';
import { journalledName } from './journal';

export type StoredName = 'flash' | 'battery' | 'storage';
export type StoredPaths = { readonly [name in StoredName]?: string };

export const IMAGE_EXTENSION = '.img';

/** A path that leads nowhere is refused by whoever opens it. */
export function targetIfAny(path: string): string | undefined {
  try {
    return targetOf(path);
  } catch {
    return undefined;
  }
}

/** With those that a stopped save has yet to put in place. */
function imagesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .map((name) => journalledName(name) ?? name)
      .filter((name) => name.toLowerCase().endsWith(IMAGE_EXTENSION))
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

export function targetsOf({ flash, battery, storage }: StoredPaths): string[] {
  const paths = [flash ?? [], battery ?? [], storage === undefined ? [] : imagesIn(storage)].flat();
  return [...new Set(paths.flatMap((path) => targetIfAny(path) ?? []))];
}
