import type { RegisterField } from '../../io-bus';
import type { ChipPins } from '../../pin';
import type { ChipContext } from '../../unit';

export const SPCR_ADDRESS = 0x24;
export const IGNORE_SMODE = 0x80;

/** The top three bits of SPCR, which the four ID registers repeat. */
export const BOOT_FIELDS: readonly RegisterField[] = [
  { name: 'Program fetch', bits: [7, 7], values: ['follows SMODE', 'ignores SMODE'] },
  {
    name: 'SMODE pins',
    bits: [6, 5],
    values: ['run', 'slave port boot', 'clocked serial boot', 'async serial boot'],
    only: 'read',
  },
];

export function smodeOf(pins: ChipPins): number {
  return (pins.SMODE1.level ? 2 : 0) | (pins.SMODE0.level ? 1 : 0);
}

export function smodeSteadyFor(pins: ChipPins): number {
  return pins.SMODE0.steady && pins.SMODE1.steady ? Infinity : 0;
}

/** GROM, GRAM, GCPU and GREV. */
export function registerIdentification({ io, pins, is3000A }: ChipContext): void {
  const fields: RegisterField[] = [...BOOT_FIELDS, { name: 'Identifier', bits: [4, 0] }];
  const registers = [
    { name: 'GROM', address: 0x2c, id: 0 },
    { name: 'GRAM', address: 0x2d, id: 0 },
    { name: 'GCPU', address: 0x2e, id: 1 },
    { name: 'GREV', address: 0x2f, id: is3000A ? 1 : 0 },
  ];
  for (const { name, address, id } of registers) {
    io.register(
      { name, address, unit: 'Identification', fields },
      {
        read: () => (io.written[SPCR_ADDRESS] & IGNORE_SMODE) | (smodeOf(pins) << 5) | id,
        steadyFor: () => smodeSteadyFor(pins),
      },
    );
  }
}
