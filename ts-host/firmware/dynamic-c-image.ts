// What the start of a Dynamic C image tells of the board that it was compiled for.

export interface DynamicCBuild {
  /** Such as "9.50". */
  readonly biosVersion: string;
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

const SIGNATURE = /DynamiC[^]{0,16}?Universal Rabbit BIOS Version (\d+\.\d+)/;
/** A divider of 1 gives 19,200 baud from this crystal. */
const HZ_PER_DIVIDER = 614_400;
const MMIDR = 0x10;
const DATASEG = 0x12;
const SEGSIZE = 0x13;
const MB1CR = 0x15;
const LJP = 0xc7;
const RAM_START = 0x80000;
const SET_UP_LENGTH = 512;

/** The first constant that the code stores there with `ld a,n` and `ioi ld (register),a`. */
function firstStore(code: Uint8Array, register: number): number | undefined {
  const store = [0xd3, 0x32, register, 0];
  const at = code.findIndex((byte, i) => byte === 0x3e && store.every((each, j) => code[i + 2 + j] === each));
  return at < 0 ? undefined : code[at + 1];
}

/** The BIOS jumps over a few constants, and in a flash build on through LJP. */
function setUpCode(flat: Uint8Array, word: (at: number) => number): Uint8Array {
  const entry = word(1);
  const start = flat[entry] === LJP ? (word(entry + 1) + (flat[entry + 3] << 12)) & 0xfffff : entry;
  return flat.subarray(start, start + SET_UP_LENGTH);
}

export function inspectDynamicC(flat: Uint8Array): DynamicCBuild | undefined {
  const biosVersion = SIGNATURE.exec(new TextDecoder('latin1').decode(flat))?.[1];
  if (biosVersion === undefined) return undefined;
  const word = (at: number): number => flat[at] | (flat[at + 1] << 8);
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
    biosVersion,
    runsIn,
    crystalHz: divider * HZ_PER_DIVIDER || undefined,
    separateSpaces,
    needs3000A: (mmidr & 0x80) !== 0,
    hasLargeFlash: inFlash && mb1cr !== undefined ? (mb1cr & 3) === 0 : undefined,
    ramKB: inFlash && !separateSpaces && dataEnd > 0 ? 2 ** Math.ceil(Math.log2(dataEnd / 1024)) : undefined,
  };
}
