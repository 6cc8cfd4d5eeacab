// What the start of a Dynamic C image tells of the board that it was compiled for.
import { contains, findAll, patternOf, wordAt } from './byte-pattern';
import {
  type EthernetDriver,
  findEthernetDrivers,
  findStorage,
  type StorageDriver,
} from './dynamic-c-drivers';

export interface DynamicCBuild {
  /** Such as "9.50". Absent if the program has given the BIOS a name of its own. */
  readonly biosVersion?: string;
  readonly isForRabbit2000: boolean;
  readonly ethernet: readonly EthernetDriver[];
  readonly storage: readonly StorageDriver[];
  readonly runsIn: 'flash' | 'fast RAM' | 'RAM';
  /** The compiler's assumption. The BIOS measures the real one. */
  readonly crystalHz?: number;
  readonly separateSpaces: boolean;
  readonly needs3000A: boolean;
  /** Whether it expects one flash chip in both of the first two quadrants. */
  readonly hasLargeFlash?: boolean;
  /** The least /CS1 RAM in which its data do not wrap. */
  readonly ramKB?: number;
}

const MARK = patternOf(...new TextEncoder().encode('Dynami'));
const SIGNATURE = /^Dynamic?C[^]{0,16}?Universal Rabbit BIOS Version (\d+\.\d+)/;
const SIGNATURE_LENGTH = 64;
/** Up to version 9 the BIOS begins with a jump, and has this misspelt mark among its first routines. */
const RENAMED = { mark: 'DynamiC', within: 0x400 };
const JP = 0xc3;
/** The BIOS turns every serial port off, and only the Rabbit 3000 has a port E. */
const [STORE_TO_SDCR, STORE_TO_SECR] = ['d3 32 f4 00', 'd3 32 cc 00'];
/** A divider of 1 gives 19,200 baud from this crystal. */
export const HZ_PER_DIVIDER = 614_400;
const MMIDR = 0x10;
const DATASEG = 0x12;
const SEGSIZE = 0x13;
const MB1CR = 0x15;
const LJP = 0xc7;
const RAM_START = 0x80000;
const SET_UP_LENGTH = 512;

/** The first constant that the code stores there with `ld a,n` and `ioi ld (register),a`. */
function firstStore(code: Uint8Array, register: number): number | undefined {
  const at = findAll(code, `3e ?? d3 32 ${patternOf(register, 0)}`).at(0);
  return at === undefined ? undefined : code[at + 1];
}

/** The BIOS jumps over a few constants, and in a flash build on through LJP. */
function setUpCode(flat: Uint8Array, word: (at: number) => number): Uint8Array {
  const entry = word(1);
  const start = flat[entry] === LJP ? (word(entry + 1) + (flat[entry + 3] << 12)) & 0xfffff : entry;
  return flat.subarray(start, start + SET_UP_LENGTH);
}

function findSignature(flat: Uint8Array): Pick<DynamicCBuild, 'biosVersion'> | undefined {
  const marks = findAll(flat, MARK).map((at) => ({
    at,
    text: String.fromCharCode(...flat.subarray(at, at + SIGNATURE_LENGTH)),
  }));
  const biosVersion = marks.map(({ text }) => SIGNATURE.exec(text)?.[1]).find(Boolean);
  if (biosVersion) return { biosVersion };
  const isRenamed = marks.some(({ at, text }) => at < RENAMED.within && text.startsWith(RENAMED.mark));
  return flat[0] === JP && isRenamed ? {} : undefined;
}

export const isDynamicC = (flat: Uint8Array): boolean => findSignature(flat) !== undefined;

export function inspectDynamicC(flat: Uint8Array): DynamicCBuild | undefined {
  const signature = findSignature(flat);
  if (!signature) return undefined;
  const word = (at: number): number => wordAt(flat, at);
  // After the jump: a zero flag in a fast-RAM build, the BIOS's size, its entry in a RAM build, the divider.
  const runsIn = word(3) === 0 ? 'fast RAM' : word(5) === 0 ? 'flash' : 'RAM';
  const divider = flat[runsIn === 'fast RAM' ? 9 : 7];
  const code = setUpCode(flat, word);
  const [mmidr = 0, dataseg, segsize, mb1cr] = [MMIDR, DATASEG, SEGSIZE, MB1CR].map((register) =>
    firstStore(code, register),
  );
  const separateSpaces = (mmidr & 0x20) !== 0;
  const dataEnd = (((dataseg ?? 0) + ((segsize ?? 0) >> 4)) << 12) - RAM_START;
  const inFlash = runsIn === 'flash';
  return {
    ...signature,
    isForRabbit2000: contains(flat, STORE_TO_SDCR) && !contains(flat, STORE_TO_SECR),
    ethernet: findEthernetDrivers(flat),
    storage: findStorage(flat),
    runsIn,
    crystalHz: divider * HZ_PER_DIVIDER || undefined,
    separateSpaces,
    needs3000A: (mmidr & 0x80) !== 0,
    hasLargeFlash: inFlash && mb1cr !== undefined ? (mb1cr & 3) === 0 : undefined,
    ramKB: inFlash && !separateSpaces && dataEnd > 0 ? 2 ** Math.ceil(Math.log2(dataEnd / 1024)) : undefined,
  };
}
