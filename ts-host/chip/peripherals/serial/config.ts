import type { PinName } from '../../pin';
import type { TimerName } from '../../pulses';

export const SERIAL_LETTERS = ['A', 'B', 'C', 'D', 'E', 'F'] as const;
export type SerialLetter = (typeof SERIAL_LETTERS)[number];

export interface SerialConfig {
  readonly letter: SerialLetter;
  readonly base: number;
  readonly timer: TimerName;
  /** The pins whose function register can select the transmitter. */
  readonly tx: readonly PinName[];
  readonly rx: PinName;
  /** The input that bit 4 of the control register selects. */
  readonly alternateRx?: PinName;
  /** The clock of clocked mode, or HDLC's transmit clock. */
  readonly clock: PinName;
  /** Port B has no function register, so a serial port that makes the clock takes the pin. */
  readonly takesClockPin?: boolean;
  /** Present on the ports that have HDLC and four-byte buffers in place of clocked mode. */
  readonly hdlc?: { readonly receiveClock: PinName };
}

// prettier-ignore
export const SERIAL_CONFIGS: readonly SerialConfig[] = [
  { letter: 'A', base: 0xc0, timer: 'A4', tx: ['PC6', 'PD6'], rx: 'PC7', alternateRx: 'PD7', clock: 'PB1', takesClockPin: true },
  { letter: 'B', base: 0xd0, timer: 'A5', tx: ['PC4', 'PD4'], rx: 'PC5', alternateRx: 'PD5', clock: 'PB0', takesClockPin: true },
  { letter: 'C', base: 0xe0, timer: 'A6', tx: ['PC2'], rx: 'PC3', clock: 'PF1' },
  { letter: 'D', base: 0xf0, timer: 'A7', tx: ['PC0'], rx: 'PC1', clock: 'PF0' },
  { letter: 'E', base: 0xc8, timer: 'A2', tx: ['PG6'], rx: 'PG7', clock: 'PG4', hdlc: { receiveClock: 'PG5' } },
  { letter: 'F', base: 0xd8, timer: 'A3', tx: ['PG2'], rx: 'PG3', clock: 'PG0', hdlc: { receiveClock: 'PG1' } },
];
