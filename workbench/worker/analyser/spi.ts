import { hexDigits } from '../../../ts-host/common/hex';
import { Seen, type SpiBus } from '../../protocol';
import type { Decoded, Decoder } from './decoder';
import { type EdgeLog, UNKNOWN } from './edge-log';
import { Walk } from './walk';

/** Bytes count from the fall of the select line, or with none from the first clock that was recorded. */
export function spiDecoder({ clock, mosi, miso, select, mode, lsbFirst }: SpiBus): Decoder {
  const lines = Object.entries({ MOSI: mosi, MISO: miso }).flatMap(([name, pin]) =>
    pin ? { name, pin } : [],
  );
  const idle = mode & 2 ? Seen.HIGH : Seen.LOW;
  const samplesOnReturn = Boolean(mode & 1);

  function decode(logs: readonly EdgeLog[], from: number, until: number): Decoded[] {
    const found: Decoded[] = [];
    const walk = new Walk(logs, from, until);
    const { states, earlier } = walk;
    const values = lines.map(() => 0);
    let bits = 0;
    /** When the clock first left its idle level for this byte. */
    let start: number | null = null;

    const finish = (kind: Decoded['kind'], textOf: (value: number) => string): void => {
      values.forEach((value, lane) =>
        found.push({ lane, start: start!, end: walk.time, kind, text: textOf(value), standsAlone: true }),
      );
    };
    const restart = (): void => {
      [bits, start] = [0, null];
      values.fill(0);
    };

    while (walk.step()) {
      const isKnown = !states.includes(UNKNOWN);
      if (!isKnown || (select && states.at(-1) === Seen.HIGH)) {
        if (isKnown && bits > 0) finish('error', () => `[${bits} ${bits === 1 ? 'bit' : 'bits'}]`);
        restart();
        continue;
      }
      if (states[0] === earlier[0] || earlier[0] === UNKNOWN) continue;
      const returns = states[0] === idle;
      if (!returns) start ??= walk.time;
      if (start === null || returns !== samplesOnReturn) continue;
      for (let lane = 0; lane < values.length; lane++)
        if (states[lane + 1] === Seen.HIGH) values[lane] |= lsbFirst ? 1 << bits : 0x80 >> bits;
      if (++bits < 8) continue;
      finish('data', hexDigits);
      restart();
    }
    return found;
  }

  return {
    pins: [clock, ...lines.map(({ pin }) => pin), ...(select ? [select] : [])],
    lanes: lines.map(({ name, pin }) => `${name} ${pin}`),
    decode,
  };
}
