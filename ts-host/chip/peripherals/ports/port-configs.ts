import type { PortLetter } from '../../pin';

/** Which registers a parallel port has, by address, and what a reset leaves in them. */
export interface PortConfig {
  readonly letter: PortLetter;
  readonly data: number;
  readonly control?: number;
  readonly function?: number;
  readonly openDrain?: number;
  readonly direction?: number;
  /** The first of eight registers that each write one bit. */
  readonly bits?: number;
  readonly resetData?: number;
  readonly resetDirection?: number;
  /** Bits that read back what the chip drives, not the level on the pin. */
  readonly readsOutput?: number;
}

export const PORT_CONFIGS: Readonly<Record<PortLetter, PortConfig>> = {
  // SPCR sets port A's direction.
  A: { letter: 'A', data: 0x30 },
  B: { letter: 'B', data: 0x40, direction: 0x47, resetDirection: 0xc0 },
  C: { letter: 'C', data: 0x50, function: 0x55, resetData: 0x15, resetDirection: 0x55, readsOutput: 0x55 },
  D: { letter: 'D', data: 0x60, control: 0x64, function: 0x65, openDrain: 0x66, direction: 0x67, bits: 0x68 },
  E: { letter: 'E', data: 0x70, control: 0x74, function: 0x75, direction: 0x77, bits: 0x78 },
  F: { letter: 'F', data: 0x38, control: 0x3c, function: 0x3d, openDrain: 0x3e, direction: 0x3f },
  G: { letter: 'G', data: 0x48, control: 0x4c, function: 0x4d, openDrain: 0x4e, direction: 0x4f },
};
