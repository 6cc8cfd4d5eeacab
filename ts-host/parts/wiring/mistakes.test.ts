import { expect, it } from 'vitest';
import { PARTS } from './check-parts';

const BUS = { type: 'i2c-bus', name: 'bus' };
const EEPROM = { type: 'i2c-eeprom', name: 'a', bus: 'bus', sizeBytes: 512 };
const SENSOR = { type: 'i2c-registers', name: 'b', bus: 'bus', address: 0x51 };
const LATCH = { type: 'latch', name: 'a', address: 0x2000 };
const ADC = { type: 'ads7870', name: 'a', port: 'B', select: 'PD2', busy: 'PD1' };

it.each([
  ['no i2c-bus has that name', [EEPROM]],
  ['a and b both answer to 0x51', [BUS, EEPROM, SENSOR]],
  ['it takes 2 addresses', [BUS, { ...EEPROM, address: 0x51 }]],
  ['contents must be bytes in hexadecimal', [BUS, { ...EEPROM, contents: '1' }]],
  ['contents has 2 bytes, but the part holds 1', [BUS, { ...SENSOR, size: 1, contents: '01 02' }]],
  ['does not fit register', [BUS, { ...SENSOR, registers: [{ at: 0, value: 256 }] }]],
  ['a and b both take I/O bank 1', [LATCH, { ...LATCH, name: 'b' }]],
  ['a and b both drive PD1', [ADC, { ...ADC, name: 'b', select: 'PD3' }]],
  ['serial port C, which has no pins on port D', [{ ...ADC, port: 'C', dataPort: 'D' }]],
  ['no latch or input port is named x', [{ type: 'relay', name: 'a', pin: 'x.0' }]],
  [
    'keys must be 1 rows of 1 names',
    [{ type: 'keypad', name: 'a', rows: ['PG0'], columns: ['PG1'], keys: [['x', 'y']] }],
  ],
  ['it needs rs, enable and data', [{ type: 'hd44780', name: 'a' }]],
  ['it needs a port, or else a clock', [{ type: 'spi-slot', name: 'a', select: 'PG0' }]],
])('refuses a board: %s', (message, parts) => {
  expect(() => PARTS.check(parts, 'board.parts')).toThrow(message);
});
