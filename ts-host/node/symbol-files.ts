import { statSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { SymbolFile } from '../tools/debug/symbols';
import { readUserFile } from './read-file';

const EXTENSIONS = ['cdb', 'map', 'noi', 'brk'];

/** When it was written, if it is a file with something in it. */
export function writtenAt(path: string): number | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size > 0 ? stats.mtimeMs : undefined;
  } catch {
    return undefined;
  }
}

/** The `.cdb`, `.map`, `.noi` and `.brk` files that have the image's name. `openSymbols` weeds out stale ones. */
export function findSymbolFiles(imagePath: string): string[] {
  const { dir, name } = parse(imagePath);
  return EXTENSIONS.flatMap(
    (extension) =>
      [extension, extension.toUpperCase()]
        .map((each) => join(dir, `${name}.${each}`))
        .find((path) => writtenAt(path) !== undefined) ?? [],
  );
}

export function readSymbolFiles(paths: readonly string[]): Promise<SymbolFile[]> {
  return Promise.all(paths.map(async (name) => ({ name, contents: await readUserFile(name) })));
}
