import { describe, expect, it } from 'vitest';
import { i2cWaves, spiWaves, uartWaves, Waves } from '../../test-rigs/waves';
import { transcriptOf } from './buses';
import { UNKNOWN } from './edge-log';

const UART = { kind: 'UART', pin: 'PC6', baud: 1, format: '8N1' };
const SPI = { kind: 'SPI', clock: 'PB0', mosi: 'PC4', miso: 'PC5', select: 'PD0', mode: 0, lsbFirst: false };
const I2C = { kind: 'I²C', scl: 'PD6', sda: 'PD7' };

/** Each lane's texts, after a look at each of those times and at the end. */
function decode(bus, waves: Waves, looks: number[] = [], columns = 1e9) {
  const transcript = transcriptOf(bus);
  const logs = transcript.decoder.pins.map((pin) => waves.logs.get(pin));
  for (const time of [...looks, waves.time]) transcript.catchUp(logs, time);
  const lanes = transcript.lanes(0, waves.time, columns);
  return lanes.map(({ annotations }) => annotations.map(({ text }) => text).join('|'));
}

describe('UART', () => {
  it('reads characters that follow each other with no pause', () => {
    expect(decode(UART, uartWaves([0x48, 0x69, 0, 0xff, 10], '8N1'))).toEqual(['H|i|\\x00|\\xFF|\\n']);
    expect(decode({ ...UART, format: '9N1' }, uartWaves([0x141, 0x41], '9N1'))).toEqual(['\\x141|\\x041']);
  });

  it('names a wrong parity, a missing stop bit and a break, and passes over a glitch', () => {
    expect(decode({ ...UART, format: '7O1' }, uartWaves([0x41], '7E1'))).toEqual(['[parity: A]']);
    expect(decode(UART, uartWaves([0x41], '9N1'))).toEqual(['[framing: A]']);
    const line = new Waves({ PC6: 1 });
    line.hold({ PC6: 0 }, 0.2).hold({ PC6: 1 }, 12).hold({ PC6: 0 }, 30).hold({ PC6: 1 });
    expect(decode(UART, line)).toEqual(['[break]']);
  });

  it('joins what is too close to tell apart', () => {
    expect(decode(UART, uartWaves([...Buffer.from('Hello')], '8N1'), [], 50)).toEqual(['Hello']);
  });
});

describe('SPI', () => {
  it.each([0, 1, 2, 3])('reads both directions in mode %i, with or without a select line', (mode) => {
    const waves = spiWaves([0x9f, 0x01], [0x00, 0xa6], mode);
    expect(decode({ ...SPI, mode }, waves)).toEqual(['9F|01', '00|A6']);
    expect(decode({ ...SPI, mode, select: null, mosi: null, lsbFirst: true }, waves)).toEqual(['00|65']);
  });

  it('reports a byte that the select line cuts short, and ignores clocks for another chip', () => {
    const waves = new Waves({ PB0: 0, PC4: 1, PC5: 0, PD0: 1 });
    const clocks = (count) => Array.from({ length: count }, () => waves.hold({ PB0: 1 }).hold({ PB0: 0 }));
    for (const [select, count] of [
      [0, 3],
      [1, 8],
      [0, 8],
    ]) {
      waves.hold({ PD0: select });
      clocks(count);
    }
    expect(decode(SPI, waves)).toEqual(['[3 bits]|FF', '[3 bits]|00']);
  });
});

describe('I²C', () => {
  const READ = ['S', 0xa0, 0x10, 'S', 0xa1, 0x42, { nak: 0x43 }, 'P'];

  it('reads a write, a repeated start and a read', () => {
    expect(decode(I2C, i2cWaves(READ))).toEqual(['S|50w|10|S|50r|42|43 NAK|P']);
  });

  it('waits for a start after a gap in the recording', () => {
    const waves = i2cWaves(['S', 0xa0]);
    for (const log of waves.logs.values()) log.add(waves.time, UNKNOWN);
    waves.hold({}).hold({ PD6: 0, PD7: 0 });
    expect(decode(I2C, i2cWaves([0x11, 'P', 'S', { nak: 0x20 }], waves))).toEqual(['S|50w|S|10w NAK']);
  });

  it('gives the same whenever it was looked at, even back in time', () => {
    for (const [bus, waves] of [
      [I2C, i2cWaves(READ)],
      [{ ...SPI, select: null, mode: 1 }, spiWaves([1, 2, 3], [4, 5, 6], 1)],
      [UART, uartWaves([0x55, 0x0f, 0x33], '8N1')],
    ]) {
      const looks = Array.from({ length: 3 * waves.time }, (_, at) => at / 3);
      expect(decode(bus, waves, [...looks, 17, 40, 5])).toEqual(decode(bus, waves));
    }
  });
});
