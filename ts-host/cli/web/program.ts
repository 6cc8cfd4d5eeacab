// Reads or builds what `r3k web` was given, as the files that the page needs.
import { basename } from 'node:path';
import type { BoardDescription } from '../../boards/description';
import { InputError } from '../../common/errors';
import { parseFirmware } from '../../firmware/formats/firmware';
import { BuildError } from '../../node/build/build-error';
import { createMachine } from '../../machine/create-machine';
import { openSymbols, type SymbolChoice } from '../../node/program-symbols';
import { readUserFile } from '../../node/read-file';
import { findSymbolFiles } from '../../node/symbol-files';
import { parseSymbols } from '../../tools/debug/symbols';
import { buildOptionsOf, isSourceFile, showingOutput } from '../build/image-for';
import { isBoardFile } from '../machine-options';
import { tell } from '../messages';
import { boardFor } from '../open-machine';
import type { FileWatch } from './file-watch';
import type { WebFlags } from './flags';

export interface ProgramFile {
  readonly name: string;
  readonly role: 'image' | 'symbols' | 'source';
  readonly contents: Uint8Array;
}

interface Firmware {
  /** The image first. None, for the demo. */
  readonly files: readonly ProgramFile[];
  /** What each source file is called in the symbols, and on disk. */
  readonly sourceNames?: readonly (readonly [string, string])[];
}

export interface Program extends Firmware {
  readonly hardware: Pick<WebFlags, 'chip' | 'watchdog' | 'fastSerial'> & {
    board?: string | BoardDescription;
  };
}

/** A symbol file can name any path, and only source code is to be served. */
const SOURCE = /\.(c|h|s|asm|inc|lib)$/i;

const fileOf = (role: ProgramFile['role'], path: string, contents: Uint8Array | string): ProgramFile => ({
  name: basename(path),
  role,
  contents: Buffer.from(contents),
});

async function readImage(image: string, choice: SymbolChoice, watch?: FileWatch): Promise<Firmware> {
  await watch?.add(choice.symbols ?? findSymbolFiles(image));
  const contents = await readUserFile(image);
  parseFirmware(contents, image);
  const { table, sources, files } = (await openSymbols(image, choice, tell)).load();
  const symbols = files.map((file) => fileOf('symbols', file.name, file.contents));
  const texts = table.files.flatMap((name): ProgramFile[] => {
    const lines = SOURCE.test(sources.pathOf(name) ?? '') && sources.linesOf(name);
    return lines ? [{ name, role: 'source', contents: Buffer.from(lines.join('\n')) }] : [];
  });
  if (watch) sources.misfits().forEach((warning) => tell(warning));
  // The page reads the symbols with no disk to look at. Its lines are the same ones, in the same order.
  const sourceNames = new Map(
    parseSymbols(symbols).lines.map(({ file }, at) => [file, table.lines[at].file]),
  );
  return { files: [fileOf('image', image, contents), ...symbols, ...texts], sourceNames: [...sourceNames] };
}

async function buildImage(sources: readonly string[], flags: WebFlags, watch: FileWatch): Promise<Firmware> {
  const { buildInScratch } = await import('../../node/build/scratch-build');
  const { include, define, sdccOption } = flags;
  const building = buildInScratch(sources, { include, define, sdccOption, ...(await buildOptionsOf(flags)) });
  const built = await showingOutput(building).catch(async (error: unknown) => {
    if (error instanceof BuildError) await watch.add(error.inputs);
    throw error;
  });
  try {
    await watch.add(built.inputs);
    return await readImage(built.image, {});
  } finally {
    built.remove();
  }
}

function checkPaths(paths: readonly string[], { symbols }: WebFlags): void {
  const isBuilt = paths.some(isSourceFile);
  if (!isBuilt && paths.length > 1)
    throw new InputError(`give one image, or C files, not ${paths.join(' and ')}`);
  if (symbols && paths.length === 0) throw new InputError('--symbols needs the file that they are for');
  if (symbols && isBuilt) throw new InputError('--symbols is for an image: C is built with its own');
}

/** All that it depends on is added to `watch`. What the page would refuse is refused here, where it was typed. */
export async function loadProgram(
  paths: readonly string[],
  flags: WebFlags,
  watch: FileWatch,
): Promise<Program> {
  checkPaths(paths, flags);
  const { board: named, chip, watchdog, fastSerial } = flags;
  await watch.add(isBoardFile(named) ? [named, ...paths] : paths);
  let loaded: Firmware = { files: [] };
  if (paths.some(isSourceFile)) loaded = await buildImage(paths, flags, watch);
  else if (paths.length > 0) loaded = await readImage(paths[0], flags, watch);
  const [image] = loaded.files;
  const firmware = image && parseFirmware(image.contents, image.name);
  const hardware = { board: await boardFor(named, firmware), chip, watchdog, fastSerial };
  (await createMachine({ ...hardware, firmware })).dispose();
  return { ...loaded, hardware };
}
