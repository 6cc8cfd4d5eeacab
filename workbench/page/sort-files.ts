import { InputError } from '../../ts-host/common/errors';
import type { NamedFile } from '../protocol';

export interface SortedFiles {
  readonly image?: NamedFile;
  readonly snapshot?: NamedFile;
  readonly board?: NamedFile;
  readonly symbols: readonly NamedFile[];
  readonly sources: readonly NamedFile[];
}

const KINDS = [
  ['symbols', /\.(cdb|map|noi)$/i],
  ['source', /\.(c|h|s|asm|inc|lib)$/i],
  ['board', /\.json$/i],
  ['snapshot', /\.r3ks$/i],
  ['by-product', /\.(adb|lk|lst|mem|rel|rst|sym)$/i],
] as const;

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
  return {
    image: one('image'),
    snapshot: one('snapshot'),
    board: one('board'),
    symbols: all('symbols'),
    sources: all('source'),
  };
}
