import { InputError } from '../../../ts-host/common/errors';
import { detectFormat } from '../../../ts-host/firmware/formats/detect';
import type { NamedFile } from '../../protocol';

export interface SortedFiles {
  readonly image?: NamedFile;
  readonly snapshot?: NamedFile;
  readonly board?: NamedFile;
  readonly scenario?: NamedFile;
  /** What options and steps name. */
  readonly data: readonly NamedFile[];
  readonly symbols: readonly NamedFile[];
  readonly sources: readonly NamedFile[];
}

const KINDS = [
  ['symbols', /\.(cdb|map|noi|brk)$/i],
  ['source', /\.(c|h|s|asm|inc|lib)$/i],
  ['board', /\.json$/i],
  ['scenario', /\.ya?ml$/i],
  ['data', /\.png$/i],
  ['snapshot', /\.r3ks$/i],
  ['by-product', /\.(adb|lk|lst|mem|rel|rst|sym)$/i],
] as const;

/** Any bytes can be code, so a raw image has only its name to speak for it. */
const RAW_IMAGE = /\.(bin|rom|img|hdl)$|^[^.]*$/i;
const IN_FOLDER = /\.(ihx|hex|s19|srec|bin|hdl|cdb|map|noi|brk|c|h|s|asm|inc|lib)$|board\.json$/i;

export const isWantedFromFolder = (name: string): boolean => IN_FOLDER.test(name);

export const isScenario = (file: NamedFile): boolean => kindOf(file) === 'scenario';

type Kind = (typeof KINDS)[number][0] | 'image';

function kindOf({ name, contents, role }: NamedFile): Kind {
  if (role) return role;
  if (String.fromCharCode(...contents.subarray(0, 8)) === 'R3KSTATE') return 'snapshot';
  return KINDS.find(([, extension]) => extension.test(name))?.[0] ?? 'image';
}

/** Tells what each file is for. All that SDCC leaves in a folder can be dropped at once. */
export function sortFiles(files: readonly NamedFile[]): SortedFiles {
  const all = (kind: Kind): NamedFile[] => files.filter((file) => kindOf(file) === kind);
  const one = (kind: Kind): NamedFile | undefined => {
    const found = all(kind);
    if (found.length > 1)
      throw new InputError(`Open one ${kind} at a time, not ${found.map(({ name }) => name).join(' and ')}`);
    return found[0];
  };
  if (files.length > 0 && all('by-product').length === files.length)
    throw new InputError(`${files[0].name} is a by-product of the build. Open the .ihx or .bin file`);
  for (const { name, contents, role } of all('image')) {
    if (!role && detectFormat(contents, name) === 'binary' && !RAW_IMAGE.test(name))
      throw new InputError(`${name} does not look like firmware. If it is a raw image, end its name in .bin`);
  }
  return {
    image: one('image'),
    snapshot: one('snapshot'),
    board: one('board'),
    scenario: one('scenario'),
    data: all('data'),
    symbols: all('symbols'),
    sources: all('source'),
  };
}
