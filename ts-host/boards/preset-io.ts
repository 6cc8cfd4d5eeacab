// The LEDs, switches, latches, converters and displays of Digi's boards, and of the modules' prototyping boards.
// Each list is named for a board that has it.
import { hexBytes } from '../common/hex';
import type { PartDescription } from '../parts/part';
import { bl2600Constants } from './calibration';

type Parts = readonly PartDescription[];

const onPins = (type: string, pins: Record<string, string>, options = {}): Parts =>
  Object.entries(pins).map(([name, pin]) => ({ type, name, pin, ...options }));
const leds = (pins: Record<string, string>, active = 'low'): Parts => onPins('led', pins, { active });
const buttons = (pins: Record<string, string>): Parts => onPins('button', pins);
const panel = (address: number): PartDescription => ({ type: 'lcd-keypad', name: 'panel', address });

/** The divider is inferred from the inputs' range of 20 V. */
const ADC = { type: 'ads7870', name: 'adc', divider: 10, dormant: true };

export const RCM3000: Parts = [
  ...leds({ DS1: 'PG6', DS2: 'PG7' }),
  ...buttons({ S2: 'PG1', S3: 'PG0' }),
  panel(0xc000),
];

export const RCM3300: Parts = [
  ...leds({ USR: 'PD0' }),
  { type: 'latch', name: 'lights', address: 0xe000, mask: 0, enable: 'PG5' },
  ...leds({ DS3: 'lights.3', DS4: 'lights.2', DS5: 'lights.1', DS6: 'lights.0' }, 'high'),
  { type: 'relay', name: 'relay', pin: 'lights.4' },
  { type: 'latch', name: 'outputs', address: 0x6000, mask: 0, enable: 'PG4' },
  ...buttons({ S2: 'PG0', S3: 'PG1' }),
  panel(0xc000),
];

export const RCM3420B: Parts = [
  ...leds({ DS1: 'PD6', DS2: 'PD7' }),
  ...buttons({ S2: 'PD5', S3: 'PD4' }),
  panel(0xc000),
];
const RCM3400_ADC = { ...ADC, port: 'B', dataPort: 'C', select: 'PD2', busy: 'PD1' };
export const RCM3400: Parts = [...RCM3420B, RCM3400_ADC];
export const RCM3450: Parts = [...RCM3420B, { ...RCM3400_ADC, bits: 14 }];

export const RCM3720: Parts = [...leds({ DS1: 'PF6', DS2: 'PF7' }), ...buttons({ S1: 'PF4', S2: 'PB7' })];
export const RCM3700: Parts = [
  ...RCM3720,
  panel(0xe000),
  { ...ADC, port: 'B', dataPort: 'D', select: 'PF0', busy: 'PF1' },
];

export const POWERCORE: Parts = [
  ...leds({ LED0: 'PD5', LED1: 'PC2' }),
  ...buttons({ S2: 'PG4', S3: 'PC3' }),
  panel(0xc000),
];

export const BL2500: Parts = leds({ DS1: 'PB6', DS2: 'PB7', DS3: 'PA7', DS4: 'PA6' });

/** Only A2 to A0 reach the decoder. */
const inBank1 = (type: string, name: string, offset: number, options = {}): PartDescription => ({
  type,
  name,
  address: 0x2000 + offset,
  mask: 0x07,
  ...options,
});

export const BL2600: Parts = [
  inBank1('latch', 'out0', 0, { enable: 'PG4' }),
  inBank1('latch', 'out8', 1, { enable: 'PG4' }),
  inBank1('latch', 'hout', 2, { enable: 'PG4' }),
  inBank1('latch', 'selects', 3, { initial: 0xff }),
  inBank1('input-port', 'in0', 5),
  inBank1('input-port', 'in8', 6),
  inBank1('input-port', 'in24', 7),
  { ...ADC, port: 'D', select: 'selects.4', busy: 'PF1' },
  { type: 'i2c-bus', name: 'i2c', scl: 'PG0', sda: 'PG1' },
  {
    type: 'i2c-eeprom',
    name: 'calibration',
    bus: 'i2c',
    sizeBytes: 2048,
    contents: hexBytes(bl2600Constants(ADC.divider)),
  },
];

export const LP3510: Parts = [{ ...panel(0xe000), auxiliary: false }];
export const LP3500: Parts = [
  ...LP3510,
  { type: 'relay', name: 'relay', pin: 'PG4', release: 'PG5' },
  // Its reference is 1.15 V.
  { ...ADC, port: 'D', select: 'PF3', busy: 'PF1', divider: 18 },
];
