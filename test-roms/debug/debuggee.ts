import { readFileSync } from 'node:fs';
import { parseSymbols, type SymbolTable } from '../../ts-host/tools/debug/symbols';
import { findRom, imagePath, loadImage } from '../catalog';

const rom = findRom('debuggee');

export const DEBUGGEE_PATH = imagePath(rom);
export const DEBUGGEE_IMAGE = loadImage(rom);

export function debuggeeSymbols(extensions: readonly string[] = rom.debugFiles!): SymbolTable {
  const paths = extensions.map((extension) => DEBUGGEE_PATH.replace(/ihx$/, extension));
  return parseSymbols(paths.map((name) => ({ name, contents: readFileSync(name) })));
}
