import { statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import type { SymbolFile, SymbolTable } from '../tools/debug/symbols';
import { readUserFile } from './read-file';

const EXTENSIONS = ['cdb', 'map', 'noi'];
/** A linker writes its files together. One that is this much older than another was left by an earlier build. */
const STALE_MS = 60_000;

/** When it was written, if it is a file with something in it. */
function writtenAt(path: string): number | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size > 0 ? stats.mtimeMs : undefined;
  } catch {
    return undefined;
  }
}

/** The `.cdb`, `.map` and `.noi` files that have the image's name. */
export function findSymbolFiles(imagePath: string): string[] {
  const { dir, name } = parse(imagePath);
  const found = EXTENSIONS.flatMap((extension) => {
    for (const each of [extension, extension.toUpperCase()]) {
      const path = join(dir, `${name}.${each}`);
      const time = writtenAt(path);
      if (time !== undefined) return [{ path, time }];
    }
    return [];
  });
  const newest = Math.max(...found.map(({ time }) => time));
  return found.filter(({ time }) => newest - time < STALE_MS).map(({ path }) => path);
}

export function readSymbolFiles(paths: readonly string[]): Promise<SymbolFile[]> {
  return Promise.all(paths.map(async (name) => ({ name, contents: await readUserFile(name) })));
}

/** Reads `paths`, or else the files beside the image. With none, the table is empty. */
export async function loadSymbols(
  imagePath: string,
  paths = findSymbolFiles(imagePath),
): Promise<SymbolTable> {
  const [{ parseSymbols }, files] = await Promise.all([
    import('../tools/debug/symbols'),
    readSymbolFiles(paths),
  ]);
  return parseSymbols(files);
}

/** Looks for a source file in `folders`, beside the image, here, and in the usual places around those two. */
export function findSourceFile(
  file: string,
  imagePath: string,
  folders: readonly string[] = [],
): string | undefined {
  const image = dirname(imagePath);
  const places = [
    ...folders,
    image,
    '.',
    join(image, 'src'),
    'src',
    join(image, '..'),
    join(image, '..', 'src'),
  ];
  const portable = file.replaceAll('\\', '/');
  return [portable, basename(portable)]
    .flatMap((name) => places.map((place) => resolve(place, name)))
    .find((path) => writtenAt(path) !== undefined);
}
