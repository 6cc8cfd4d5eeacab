import { SET_UP } from './firmware';

const UNLOCK = 'ld a,0xaa; ld (0x5555),a; ld a,0x55; ld (0x2aaa),a';

/**
 * Has much going on at any clock. From RAM it starts to erase a flash sector, and until that is done it moves
 * blocks and echoes serial port A, beside the PWM and the periodic interrupt, which counts at 0x9000.
 */
export const BUSY_FIRMWARE = `${SET_UP}
  ld a,0x01; ioi ld (TACSR),a; ld a,0x0b; ioi ld (TAT4R),a; xor a; ioi ld (SACR),a
  ld a,0x40; ioi ld (PCFR),a
  ld a,0x40; ioi ld (PWM0R),a; ld a,0x10; ioi ld (PFDDR),a; ioi ld (PFFR),a
  ld a,0xc0; ioi ld (MB0CR),a
  ld hl,tick; ld de,0x8000; ld bc,0x200; ldir
  ld a,0x80; ld iir,a; ld a,0x09; ioi ld (GCSR),a; jp 0x8000+erase-tick

  tick: push af; ioi ld a,(GCSR); ld a,(0x9000); inc a; ld (0x9000),a; pop af; ipres; ret
  erase: ipset 0; ${UNLOCK}; ld a,0x80; ld (0x5555),a; ${UNLOCK}; ld a,0x30; ld (0x4000),a
  work: ld hl,0x9000; ld de,0x9001; ld bc,100; ldir
  ioi ld a,(SASR); rla; jr nc,poll; ioi ld a,(SADR); ioi ld (SADR),a
  poll: ld a,(0x4000); inc a; jr nz,work
  ipset 3; jr .
`;

/** It takes about half of the erase to echo. */
export const BUSY_INPUT = 'The quick brown fox jumps over the lazy dog, and does it all again. ';
