import type { Part } from '../part';
import { encodePng, type Picture, type Rgb } from './png';

const DARK: Rgb = [0x18, 0x24, 0x10];
const GLASS: Rgb = [0x9c, 0xa8, 0x8c];
const LIT_GLASS: Rgb = [0xb4, 0xdc, 0x50];

/** What every display can be asked. */
export function pictureReadings(
  { width, height }: Omit<Picture, 'dots'>,
  isDark: (x: number, y: number) => boolean,
  backlit: () => boolean,
): Part['readings'] {
  const dots = (): Uint8Array =>
    Uint8Array.from({ length: width * height }, (_, at) =>
      Number(isDark(at % width, Math.floor(at / width))),
    );
  return {
    png: () => encodePng({ width, height, dots: dots() }, backlit() ? LIT_GLASS : GLASS, DARK),
    dots,
    width: () => width,
    height: () => height,
  };
}
