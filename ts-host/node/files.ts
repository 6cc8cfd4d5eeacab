// Reads the files of a build, for programs.
import { fileURLToPath } from 'node:url';
import { refuse } from '../common/arguments';
import type { SymbolTable } from '../tools/debug/symbols';
import { type FirmwareImage, parseFirmware } from '../firmware/formats/firmware';
import { readUserFile } from './read-file';

function pathOf(file: string | URL, name: string): string {
  if (file instanceof URL && file.protocol === 'file:') return fileURLToPath(file);
  return typeof file === 'string' ? file : refuse(name, 'a path or a file URL', file);
}

/** Reads an Intel HEX, S-record or raw file, for the `firmware` option of any number of machines. */
export async function readFirmware(file: string | URL): Promise<FirmwareImage> {
  const path = pathOf(file, 'file');
  return parseFirmware(await readUserFile(path), path);
}

/** Reads `files`, or else the `.cdb`, `.map` and `.noi` beside the image. With none, the table is empty. */
export async function readSymbols(
  image: string | URL,
  files?: readonly (string | URL)[],
): Promise<SymbolTable> {
  if (files !== undefined && !Array.isArray(files)) refuse('files', 'a list of paths', files);
  const paths = files?.map((file, index) => pathOf(file, `files[${index}]`));
  return (await import('./symbol-files')).loadSymbols(pathOf(image, 'image'), paths);
}
