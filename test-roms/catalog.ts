import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseFirmware, type FirmwareImage } from '../ts-host/firmware/formats/firmware';

export const ROMS_FOLDER = dirname(fileURLToPath(import.meta.url));
export const IMAGES_FOLDER = join(ROMS_FOLDER, 'images');

export interface WorkloadTraits {
  readonly group: string;
  /** It needs no MMU, timer or interrupt, so a simulator without them can run it. */
  readonly portable?: boolean;
  /** A line that it sends over and over before its answer. */
  readonly chatter?: string;
}

/** One entry of a `roms.json`. README.md describes the fields. */
export interface RomManifest {
  readonly sources?: readonly string[];
  readonly support?: readonly string[];
  readonly cpu?: 'r3ka' | 'r2k';
  readonly flags?: readonly string[];
  readonly defines?: readonly string[];
  readonly generator?: { readonly script: string; readonly options?: unknown };
  readonly expect?: 'native' | { readonly text: string };
  readonly workload?: WorkloadTraits;
  readonly format?: 'ihx' | 'bin';
  readonly farAlignment?: number;
  readonly debugFiles?: readonly string[];
  readonly slow?: boolean;
}

export interface Rom extends RomManifest {
  readonly name: string;
  /** Where its manifest is. */
  readonly folder: string;
}

/** Every ROM that a `roms.json` or `NAME.roms.json` under this folder lists. */
export function listRoms(): Rom[] {
  const manifests = readdirSync(ROMS_FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((path) => /(^|\.)roms\.json$/.test(basename(path)))
    .sort();
  const roms = manifests.flatMap((path) => {
    const entries = JSON.parse(readFileSync(join(ROMS_FOLDER, path), 'utf8')) as Record<string, RomManifest>;
    const folder = join(ROMS_FOLDER, dirname(path));
    return Object.entries(entries).map(([name, manifest]) => ({ ...manifest, name, folder }));
  });
  const twin = roms.find((rom, index) => roms.findIndex(({ name }) => name === rom.name) !== index);
  if (twin) throw new Error(`Two ROMs are named ${twin.name}`);
  return roms;
}

export function findRom(name: string): Rom {
  const roms = listRoms();
  const rom = roms.find((candidate) => candidate.name === name);
  if (!rom) throw new Error(`No ROM is named ${name}. There are: ${roms.map((r) => r.name).join(', ')}`);
  return rom;
}

export function imagePath(rom: Rom, images = IMAGES_FOLDER): string {
  return join(images, `${rom.name}.${rom.format ?? 'ihx'}`);
}

export function loadImage(rom: Rom, images = IMAGES_FOLDER): FirmwareImage {
  const path = imagePath(rom, images);
  return parseFirmware(readFileSync(path), path);
}

/** Where the output of the same C, built with the host's compiler, is kept. */
export function nativeOutputPath(rom: Rom, images = IMAGES_FOLDER): string {
  return join(images, `${rom.name}.txt`);
}

export function expectedOutput(rom: Rom, images = IMAGES_FOLDER): string {
  return typeof rom.expect === 'object'
    ? rom.expect.text
    : readFileSync(nativeOutputPath(rom, images), 'latin1');
}
