import { writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { build, type BuildOptions } from './build';
import { makeScratchFolder, removeScratchFolder } from './scratch-folder';

/** Files that last until `remove`, or until the process exits. */
export interface ScratchBuild {
  readonly image: string;
  /** Beside the image, and under its name. They give the sources by their absolute paths. */
  readonly debugFiles: readonly string[];
  readonly inputs: readonly string[];
  readonly warnings: string;
  remove(): void;
}

/** For the commands that take C in place of an image. They leave nothing among the user's files. */
export async function buildInScratch(
  sources: readonly string[],
  options: BuildOptions,
): Promise<ScratchBuild> {
  const { filesFor, inputs, warnings } = await build(sources, options);
  const folder = makeScratchFolder();
  const files = filesFor(join(folder, `${parse(sources[0]).name}.ihx`), 'absolute');
  for (const [path, bytes] of files) writeFileSync(path, bytes);
  const [image, ...debugFiles] = files.keys();
  return { image, debugFiles, inputs, warnings, remove: () => removeScratchFolder(folder) };
}
