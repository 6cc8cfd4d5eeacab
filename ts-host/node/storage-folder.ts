// A folder with one raw image for each serial flash, NAND flash and card of a board.
import { existsSync, mkdirSync, readdirSync, rmdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { takeInput } from '../chip/outside';
import type { FrozenPages, PagedBytes } from '../chip/paged-bytes';
import { InputError } from '../common/errors';
import { type Machine, systemOf } from '../machine/machine';
import { storageOf } from '../machine/storage';
import { readImage, writeImage } from './image-file';
import { LastingFile } from './lasting-file';
import { causeOf } from './system-error';

interface Image {
  readonly name: string;
  readonly path: string;
  readonly contents: PagedBytes;
  /** What the file holds, if it exists. */
  saved?: FrozenPages;
}

const EXTENSION = '.img';

function imagesOf(machine: Machine, folder: string, option: string): Image[] {
  const system = systemOf(machine);
  const images = storageOf(system).map(([name, contents]) => ({
    name,
    contents,
    path: join(folder, name + EXTENSION),
  }));
  if (images.length === 0)
    throw new InputError(
      `${option}: the board ${system.config.board.name} has no serial flash, NAND flash or card`,
    );
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new InputError(`${option}: ${folder} is not a folder`);
  return images;
}

/** If one image is refused, none is loaded. */
function load(machine: Machine, images: readonly Image[]): void {
  for (const image of images)
    if (existsSync(image.path)) image.saved = readImage(image.path, image.name, image.contents);
  for (const { contents, saved } of images)
    if (saved) takeInput(systemOf(machine), () => contents.thaw(saved));
}

/** Explains a part that starts blank while the folder has an image that no part takes. */
function findMisnamed(folder: string, images: readonly Image[]): string | undefined {
  const missing = images.filter(({ saved }) => !saved).map(({ name }) => name + EXTENSION);
  const stray = readdirSync(folder).find(
    (file) => /^[^.].*\.(img|bin|raw)$/i.test(file) && !images.some(({ name }) => name + EXTENSION === file),
  );
  return stray && missing.length > 0
    ? `no part takes ${join(folder, stray)}: this board looks for ${missing.join(' and ')}`
    : undefined;
}

/** Loads the images, and never writes them. It may give a warning. */
export function readStorage(
  machine: Machine,
  folder: string,
  option: string,
): { paths: string[]; warning?: string } {
  const images = imagesOf(machine, folder, option);
  if (!existsSync(folder)) throw new InputError(`${option}: there is no folder ${folder}`);
  load(machine, images);
  return {
    paths: images.flatMap(({ path, saved }) => (saved ? path : [])),
    warning: findMisnamed(folder, images),
  };
}

/** The images of one machine, which no other run can have until `release`. */
export class HeldStorage {
  warning: string | undefined;
  private readonly files = new Map<Image, LastingFile>();
  private readonly unlocks: (() => void)[] = [];
  /** The first folder that had to be made. */
  private made: string | undefined;

  private constructor(private readonly folder: string) {}

  static async open(machine: Machine, folder: string, option: string): Promise<HeldStorage> {
    const images = imagesOf(machine, folder, option);
    const held = new HeldStorage(resolve(folder));
    try {
      held.made = mkdirSync(held.folder, { recursive: true });
    } catch (error) {
      throw new InputError(`${option}: cannot make ${folder}: ${causeOf(error)}`);
    }
    try {
      for (const image of images) {
        const file = new LastingFile(image.path, option);
        held.unlocks.push(await file.lock());
        held.files.set(image, file);
      }
      load(machine, images);
      held.warning = findMisnamed(folder, images);
    } catch (error) {
      held.release();
      throw error;
    }
    return held;
  }

  get paths(): string[] {
    return Array.from(this.files.keys(), ({ path }) => path);
  }

  /** Replaces each image that has changed. One that fails does not keep the others from being saved. */
  save(): void {
    const failures: unknown[] = [];
    for (const [image, file] of this.files) {
      const { contents, saved } = image;
      const old = saved && file.exists ? { path: file.target, holds: saved } : undefined;
      if (old?.holds === contents.freeze()) continue;
      try {
        file.replace((descriptor, path) => writeImage(contents, { descriptor, path }, old));
        image.saved = contents.freeze();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }

  /** Saves nothing. A folder that was made for nothing goes again. */
  release(): void {
    this.files.clear();
    for (const unlock of this.unlocks.splice(0)) unlock();
    try {
      for (let folder = this.folder; this.made && folder.startsWith(this.made); folder = dirname(folder))
        rmdirSync(folder);
    } catch {
      // It holds something.
    }
    this.made = undefined;
  }
}
