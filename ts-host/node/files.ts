// Reads the files of a build, for programs.
import { fileURLToPath } from 'node:url';
import { refuse, requireFunction } from '../common/arguments';
import type { SymbolTable } from '../tools/debug/symbols';
import { type FirmwareImage, parseFirmware } from '../firmware/formats/firmware';
import { readUserFile } from './read-file';

export function pathOf(file: string | URL, name: string): string {
  if (file instanceof URL && file.protocol === 'file:') return fileURLToPath(file);
  return typeof file === 'string' ? file : refuse(name, 'a path or a file URL', file);
}

/** Reads an Intel HEX, S-record or raw file, for the `firmware` option of any number of machines. */
export async function readFirmware(file: string | URL): Promise<FirmwareImage> {
  const path = pathOf(file, 'file');
  return parseFirmware(await readUserFile(path), path);
}

/**
 * Reads `files`, or else the `.cdb`, `.map`, `.noi` and `.brk` beside the image. With none, the table is empty.
 * `onWarning` hears of a file that is left out, or does not match the image.
 */
export async function readSymbols(
  image: string | URL,
  files?: readonly (string | URL)[],
  onWarning: (message: string) => void = () => {},
): Promise<SymbolTable> {
  if (files !== undefined && !Array.isArray(files)) refuse('files', 'a list of paths', files);
  const paths = files?.map((file, index) => pathOf(file, `files[${index}]`));
  requireFunction(onWarning, 'onWarning');
  const { openSymbols } = await import('./program-symbols');
  return (await openSymbols(pathOf(image, 'image'), { symbols: paths }, onWarning)).load().table;
}
