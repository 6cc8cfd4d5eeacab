// A folder with one raw image for each part of a board that keeps its contents.
import { existsSync, mkdirSync, readdirSync, rmdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { takeInput } from '../../chip/outside';
import type { FrozenPages, PagedBytes } from '../../chip/paged-bytes';
import { InputError } from '../../common/errors';
import { type Machine, systemOf } from '../../machine/machine';
import { requireImageSize, storageOf } from '../../machine/storage';
import { causeOf } from '../system-error';
import type { HeldFiles } from './held-files';
import { readImage } from './image-file';
import type { SavedMoment } from './saved-moment';
import { IMAGE_EXTENSION } from './stored-paths';

const OPTION = '--storage';

interface Image {
  readonly name: string;
  readonly path: string;
  readonly contents: PagedBytes;
  /** What the file holds, if it exists. */
  saved?: FrozenPages;
}

export interface LoadedStorage {
  readonly paths: readonly string[];
  readonly warning?: string;
}

function imagesOf(machine: Machine, folder: string): Image[] {
  const system = systemOf(machine);
  const images = storageOf(system).map(([name, contents]) => ({
    name,
    contents,
    path: join(folder, name + IMAGE_EXTENSION),
  }));
  if (images.length === 0)
    throw new InputError(
      `${OPTION}: the board ${system.config.board.name} has no serial flash, NAND flash or card, and no EEPROM`,
    );
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new InputError(`${OPTION}: ${folder} is not a folder`);
  return images;
}

/** Explains a part that starts blank while the folder has an image that no part takes. */
function findMisnamed(folder: string, images: readonly Image[]): string | undefined {
  const missing = images.filter(({ saved }) => !saved).map(({ name }) => name + IMAGE_EXTENSION);
  const stray = readdirSync(folder).find(
    (file) =>
      /^[^.].*\.(img|bin|raw)$/i.test(file) && !images.some(({ name }) => name + IMAGE_EXTENSION === file),
  );
  return stray && missing.length > 0
    ? `no part takes ${join(folder, stray)}: this board looks for ${missing.join(' and ')}`
    : undefined;
}

/** It comes last, so that none is loaded if one is refused. It may give a warning. */
function load(machine: Machine, folder: string, images: readonly Image[]): string | undefined {
  for (const { contents, saved } of images)
    if (saved) takeInput(systemOf(machine), () => contents.thaw(saved));
  return findMisnamed(folder, images);
}

/** Loads the images, and never writes them. */
export function readStorage(machine: Machine, folder: string, moment: SavedMoment): LoadedStorage {
  const images = imagesOf(machine, folder);
  if (!existsSync(folder)) throw new InputError(`${OPTION}: there is no folder ${folder}`);
  for (const image of images) {
    const { name, contents, path } = image;
    const file = moment.fileAt(path);
    if (file) {
      requireImageSize(name, contents, path, file.size);
      image.saved = readImage(file, contents);
    } else if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
      throw new InputError(`cannot read ${path}: it is not a regular file`);
  }
  const warning = load(machine, folder, images);
  return { paths: images.flatMap(({ path, saved }) => (saved ? path : [])), warning };
}

/** Returns the function that removes what it has made, if that is still empty. */
function makeFolder(folder: string): () => void {
  const full = resolve(folder);
  let first: string | undefined;
  try {
    first = mkdirSync(full, { recursive: true });
  } catch (error) {
    throw new InputError(`${OPTION}: cannot make ${folder}: ${causeOf(error)}`);
  }
  return () => {
    try {
      for (let each = full; first && each.startsWith(first); each = dirname(each)) rmdirSync(each);
    } catch {
      // It holds something.
    }
    first = undefined;
  };
}

/** Loads the images, and adds them to the files that are saved. `onMade` gets what undoes the making of the folder. */
export async function holdStorage(
  machine: Machine,
  folder: string,
  held: HeldFiles,
  onMade: (undo: () => void) => void,
): Promise<LoadedStorage> {
  const images = imagesOf(machine, folder);
  onMade(makeFolder(folder));
  for (const image of images) {
    const { name, contents, path } = image;
    const file = await held.hold(path, OPTION);
    file.contents = () => contents;
    if (file.size === undefined) continue;
    requireImageSize(name, contents, path, file.size);
    image.saved = file.read(contents);
  }
  return { paths: images.map(({ path }) => path), warning: load(machine, folder, images) };
}
