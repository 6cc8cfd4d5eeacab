import { refuse, requireInteger } from '../common/arguments';
import { InputError } from '../common/errors';
import { takeInput } from '../chip/outside';
import type { PagedBytes } from '../chip/paged-bytes';
import { Eeprom } from '../parts/i2c/i2c-eeprom';
import { StorageChip } from '../parts/storage/storage-chip';
import type { System } from './system';

/** What a serial flash, a NAND flash, a card or an EEPROM holds, as the bytes of its raw image. */
export interface StorageImage {
  readonly size: number;
  /** A copy. By default, from `offset` to the end. */
  read(offset?: number, length?: number): Uint8Array;
  write(offset: number, bytes: Uint8Array): void;
  /** Replaces all of it. An SD card takes the image's size, and any other part needs its own. */
  load(image: Uint8Array): void;
}

export function storageOf({ parts }: System): [name: string, contents: PagedBytes][] {
  return parts.all.flatMap(({ name, part }) =>
    part instanceof StorageChip || part instanceof Eeprom ? [[name, part.contents]] : [],
  );
}

/** `image` names it in the message. */
export function requireImageSize(name: string, contents: PagedBytes, image: string, size: number): void {
  const needed = contents.lengthProblem(size);
  if (needed) throw new InputError(`${image} has ${size} bytes, and part ${name} needs ${needed}`);
}

function requireBytes(bytes: Uint8Array, name: string): void {
  if (!(bytes instanceof Uint8Array)) refuse(name, 'a Uint8Array', bytes);
}

function imageOf(system: () => System, name: string): StorageImage {
  const contents = (): PagedBytes => storageOf(system()).find(([each]) => each === name)![1];
  const change = (apply: () => void): void =>
    takeInput(system(), () => {
      system()
        .context.lasting.all.findLast((memory) => memory.name === name)!
        .finishWrite();
      apply();
    });
  return {
    get size() {
      return contents().length;
    },
    read(offset = 0, length) {
      const left = contents().length - requireInteger(offset, 'offset', 0, contents().length);
      return contents().read(offset, requireInteger(length ?? left, 'length', 0, left));
    },
    write(offset, bytes) {
      requireBytes(bytes, 'bytes');
      const room = contents().length - requireInteger(offset, 'offset', 0, contents().length);
      requireInteger(bytes.length, 'The length of bytes', 0, room);
      const copy = new Uint8Array(bytes);
      change(() => contents().write(offset, copy));
    },
    load(image) {
      requireBytes(image, 'image');
      requireImageSize(name, contents(), 'The image', image.length);
      const loaded = contents().blankCopy(image.length);
      loaded.write(0, image);
      change(() => contents().thaw(loaded.freeze()));
    },
  };
}

export function createStorageImages(system: () => System): Readonly<Record<string, StorageImage>> {
  const images = storageOf(system()).map(([name]) => [name, imageOf(system, name)]);
  return Object.freeze(
    Object.assign(Object.create(null), Object.fromEntries(images)) as Record<string, StorageImage>,
  );
}
