// Firmware for a part on clocked port B, at 1 MHz, with its select on PD2.
import { KEEP, out } from './parts-rig';

export const SELECT = out('PDDR', 0);
export const DESELECT = out('PDDR', 4);
export const SPI_SET_UP =
  DESELECT +
  out('PDDDR', 4) +
  out('PCFR', 0x10) +
  out('TAPR', 0) +
  out('TAT5R', 9) +
  out('TACSR', 1) +
  out('SBCR', 0x0c);

/** The port sends the lowest bit first, so bytes are reversed on the way out and in. */
export const SPI_LIBRARY = `
exchange: call reverse; ioi ld (SBDR),a; ld a,0xcc; ioi ld (SBCR),a
poll:     ioi ld a,(SBSR); rla; jr nc,poll; ioi ld a,(SBDR)
reverse:  ld b,8
turn:     rra; rl c; djnz turn; ld a,c; ret
`;

export const send = (...bytes: number[]): string =>
  bytes.map((byte) => `ld a,${byte}; call exchange\n`).join('');
export const sendAndKeep = (...bytes: number[]): string => bytes.map((byte) => send(byte) + KEEP).join('');
