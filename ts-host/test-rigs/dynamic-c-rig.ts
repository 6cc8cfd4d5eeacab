// Stand-ins for what Dynamic C's compiler makes, with the traits by which its images are known.
import { assemble } from '../../translator/assembler/assemble';

export const SIGNATURE = '.ascii "DynamiCUniversal Rabbit BIOS Version 9.62"';

/** RAM from 0x8000, a stack, and OPMODE set as the BIOS does for run mode. */
const START = `
  OPMODE = 0xc000
  ld a,0x08; ioi ld (0x00),a; ld a,0x51; ioi ld (0x09),a; ld a,0x54; ioi ld (0x09),a
  ld a,0xc5; ioi ld (0x16),a; ld a,0x88; ioi ld (0x13),a; ld a,0x78; ioi ld (0x11),a; ld sp,0xe000
  ld a,0x88; ld (OPMODE),a; ld hl,OPMODE; ld (hl),0x80`;

/** `printf` in extended code, at f8:e000, and `putchar`. Neither does anything in run mode. */
export const STDIO = `
  putchar: ld a,(OPMODE); and 8; jr nz,.+3; ret; jr .
  .org 0x6000
  ld hl,(OPMODE); ld h,0; ex de,hl; ld hl,8; and hl,de; jp z,0xe000 + (quiet - 0x6000)
  ld hl,3; add hl,sp; inc hl; inc hl; push hl; jr .
  quiet: ld hl,0; lret`;

/** Pushes the words, the last first, and calls the `printf` of STDIO. */
export const printf = (...words: (string | number)[]) =>
  `${words
    .toReversed()
    .map((word) => `ld hl,${word}; push hl`)
    .join('\n')}
  lcall 0xf8,0xe000; add sp,${2 * words.length}\n`;

/** A program for a 14.7456 MHz module. `rest` holds its constants and its library. */
export const dynamicCProgram = (main: string, rest = STDIO) =>
  `jp start; .dw 0x1000,0; .db 24; ${SIGNATURE}\n start: ${START}\n ${main}\n jr .\n ${rest}`;

export const dynamicCImage = (main: string, rest?: string) => assemble(dynamicCProgram(main, rest)).bytes;
