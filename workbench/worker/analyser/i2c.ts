import { hexDigits } from '../../../ts-host/common/hex';
import { type I2cBus, Seen } from '../../protocol';
import type { Decoded, Decoder } from './decoder';
import { type EdgeLog, UNKNOWN } from './edge-log';
import { Walk } from './walk';

/** Eight of data, and the acknowledge. */
const BYTE_CLOCKS = 9;

function decode(logs: readonly EdgeLog[], from: number, until: number): Decoded[] {
  const found: Decoded[] = [];
  const walk = new Walk(logs, from, until);
  const { states, earlier } = walk;
  let expected: 'start' | 'address' | 'read' | 'write' = 'start';
  let [clocks, shifted, byteStart] = [0, 0, 0];
  const add = (start: number, kind: Decoded['kind'], text: string): void =>
    void found.push({ lane: 0, start, end: walk.time, kind, text, standsAlone: text === 'S' });

  while (walk.step()) {
    const [scl, sda] = states;
    if (states.includes(UNKNOWN) || earlier.includes(UNKNOWN)) expected = 'start';
    else if (scl === Seen.LOW) continue;
    else if (earlier[0] === Seen.HIGH) {
      if (sda === earlier[1] || (sda === Seen.HIGH && expected === 'start')) continue;
      add(walk.time, 'mark', sda === Seen.LOW ? 'S' : 'P');
      [expected, clocks] = [sda === Seen.LOW ? 'address' : 'start', 0];
    } else if (expected !== 'start') {
      if (clocks++ === 0) [shifted, byteStart] = [0, walk.time];
      shifted = (shifted << 1) | Number(sda === Seen.HIGH);
      if (clocks < BYTE_CLOCKS) continue;
      clocks = 0;
      const [byte, refused] = [shifted >> 1, shifted & 1];
      const text = expected === 'address' ? hexDigits(byte >> 1) + (byte & 1 ? 'r' : 'w') : hexDigits(byte);
      // A master ends a read by not acknowledging, so only there is it no fault.
      add(byteStart, refused && expected !== 'read' ? 'error' : 'data', refused ? `${text} NAK` : text);
      if (expected === 'address') expected = byte & 1 ? 'read' : 'write';
    }
  }
  return found;
}

/** SDA that moves at the very time of a clock edge is data, never a start or a stop. */
export const i2cDecoder = ({ scl, sda }: I2cBus): Decoder => ({
  pins: [scl, sda],
  lanes: [`I²C ${sda}`],
  decode,
});
