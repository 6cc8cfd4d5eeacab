import { hexDigits } from '../../../ts-host/common/hex';
import { Seen, type UartBus } from '../../protocol';
import type { Decoded, Decoder } from './decoder';
import { type EdgeLog, UNKNOWN } from './edge-log';

const ESCAPES: Record<number, string> = { 9: '\\t', 10: '\\n', 13: '\\r' };

const characterOf = (value: number, bits: number): string =>
  value >= 0x20 && value < 0x7f && bits < 9
    ? String.fromCharCode(value)
    : (ESCAPES[value] ?? `\\x${hexDigits(value, Math.ceil(bits / 4))}`);

/** Each fall of an idle line starts a character, whose bits are read at their middles. */
export function uartDecoder({ pin, format }: UartBus, baud: number): Decoder {
  const [dataBits, parity] = [Number(format[0]), format[1]];
  const stopBit = dataBits + (parity === 'N' ? 1 : 2);

  function character(log: EdgeLog, start: number): Decoded | null {
    const states = Array.from({ length: stopBit + 1 }, (_, bit) => log.stateAt(start + (bit + 0.5) / baud));
    if (states[0] !== Seen.LOW || states.includes(UNKNOWN)) return null;
    const bits = states.slice(1, stopBit).map((state) => Number(state === Seen.HIGH));
    const value = bits.slice(0, dataBits).reduce((sum, bit, at) => sum | (bit << at), 0);
    const ones = bits.filter(Boolean).length;
    const found = { lane: 0, start, end: start + (stopBit + 1) / baud, standsAlone: true };
    const text = characterOf(value, dataBits);
    if (states[stopBit] === Seen.LOW)
      return { ...found, kind: 'error', text: ones === 0 ? '[break]' : `[framing: ${text}]` };
    if (parity !== 'N' && ones % 2 !== Number(parity === 'O'))
      return { ...found, kind: 'error', text: `[parity: ${text}]` };
    return { ...found, kind: 'data', text };
  }

  function decode([log]: readonly EdgeLog[], from: number, until: number): Decoded[] {
    const characters: Decoded[] = [];
    const toStopBit = (stopBit + 0.5) / baud;
    for (let at = log.firstFrom(from); at < log.length && log.time(at) + toStopBit <= until; at++) {
      const falls = log.state(at) === Seen.LOW && log.state(at - 1) === Seen.HIGH;
      const found = falls && character(log, log.time(at));
      if (!found) continue;
      characters.push(found);
      at = log.firstFrom(found.start + toStopBit) - 1;
    }
    return characters;
  }

  return { pins: [pin], lanes: [`UART ${pin}`], decode };
}
