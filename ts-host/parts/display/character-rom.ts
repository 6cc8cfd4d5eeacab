// The HD44780's usual character set, A00: ASCII, katakana and some symbols.
import { BOX, GLYPHS } from './glyphs';

export const GLYPH_WIDTH = 5;
export const GLYPH_HEIGHT = 8;
/** Codes below this show the eight characters that firmware defines, twice over. */
export const FIRST_IN_ROM = 0x10;

const DEFINED = '₀₁₂₃₄₅₆₇';
const NOT_ASCII: Readonly<Record<number, string>> = { 0x5c: '¥', 0x7e: '→', 0x7f: '←', 0xa5: '·', 0xdf: '°' };
const KATAKANA = { first: 0xa1, unicode: 0xff61 };
const SYMBOLS = { first: 0xe0, text: 'αäβεµσρg√¹jˣ¢£ñöpqθ∞ΩüΣπxy千万円÷ █' };

export function characterOf(code: number): string {
  if (code < FIRST_IN_ROM) return DEFINED[code & 7];
  if (code in NOT_ASCII) return NOT_ASCII[code];
  if (code >= SYMBOLS.first) return SYMBOLS.text[code - SYMBOLS.first];
  if (code >= KATAKANA.first) return String.fromCharCode(KATAKANA.unicode + code - KATAKANA.first);
  return code > 0x20 && code < 0x80 ? String.fromCharCode(code) : ' ';
}

export function romDot(code: number, x: number, y: number): boolean {
  return (GLYPHS[characterOf(code)] ?? BOX)[y * (GLYPH_WIDTH + 1) + x] === '#';
}
