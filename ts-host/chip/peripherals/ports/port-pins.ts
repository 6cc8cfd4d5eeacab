import { BITS, type ChipPin, type ChipPins, type PinName, type PortLetter } from '../../pin';

/** Bit 0 first. */
export function pinsOfPort(pins: ChipPins, letter: PortLetter): ChipPin[] {
  return BITS.map((bit) => pins[`P${letter}${bit}` satisfies PinName]);
}

/** The pins' levels as a number, the first pin in bit 0. */
export function levelsOf(pins: readonly ChipPin[]): number {
  let value = 0;
  for (let bit = 0; bit < pins.length; bit++) if (pins[bit].level) value |= 1 << bit;
  return value;
}

export const isSet = (value: number, bit: number): boolean => ((value >> bit) & 1) !== 0;
