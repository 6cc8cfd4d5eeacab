import { expect, it } from 'vitest';
import { keep, pause, runOnParts } from '../../test-rigs/parts-rig';
import { DESELECT, SELECT, send, sendAndKeep, SPI_LIBRARY, SPI_SET_UP } from '../../test-rigs/spi-firmware';

const ADC = { type: 'ads7870', name: 'adc', port: 'B', select: 'PD2', busy: 'PD1' };
const transfer = (body: string) => SELECT + body + DESELECT;
const setUp = (reference: number) =>
  [
    [0, 0],
    [3, 4],
    [7, reference],
  ]
    .map((pair) => transfer(send(...pair)))
    .join('');
const convert = (code: number) => transfer(send(code) + pause(25) + sendAndKeep(0, 0));

const run = (body: string, options = {}) =>
  runOnParts([{ ...ADC, ...options }], SPI_SET_UP + body, {
    library: SPI_LIBRARY,
    prepare({ parts }) {
      [0.5, 0.75, 1.234, -1].forEach((volts, input) => parts.adc.set(`ain${input}`, volts));
      parts.adc.set('digital', 0b1000);
    },
  });

// 2048 x gain x volts / reference, in the top 12 bits. With 2.048 V, that is millivolts.
it.each([
  ['input 2 against ground', 0x3e, 0x8a, {}, 1234 << 4],
  ['a gain of 2', 0x3e, 0x99, {}, 1500 << 4],
  ['the pair 0-1', 0x3e, 0x80, {}, (4096 - 250) << 4],
  ['that pair reversed, with a gain of 5', 0x3e, 0xb4, {}, 1250 << 4],
  ['too much, with the over-range bit', 0x3e, 0x9a, {}, (2047 << 4) | 1],
  ['too little', 0x3e, 0x85, {}, 0x8001],
  ['a negative input against ground', 0x3e, 0x8b, {}, 0],
  ['the 2.5 V reference', 0x3c, 0x88, {}, 410 << 4],
  ['the 1.15 V reference', 0x39, 0x88, {}, 890 << 4],
  ['an external reference', 0x30, 0x88, { reference: 1 }, 1024 << 4],
  ['a divider', 0x3e, 0x88, { divider: 10 }, 50 << 4],
  ['the 14 bits of an ADS7871', 0x3e, 0x8a, { bits: 14 }, 4936 << 2],
])('converts %s', async (_, reference, code, options, word) => {
  const { results } = await run(setUp(reference) + convert(code), options);
  expect(results).toEqual([word >> 8, word & 0xff]);
});

it('is busy for 19.2 µs from the eighth clock', async () => {
  const { machine, attached } = await runOnParts([ADC], SPI_SET_UP + setUp(0x3e) + convert(0x88), {
    library: SPI_LIBRARY,
    attach(machine) {
      const busy: [clocks: number, seconds: number][] = [];
      let clocks = 0;
      machine.pins.PD2.onChange(() => (clocks = 0));
      machine.pins.PB0.onChange((high) => high || clocks++);
      machine.pins.PD1.onChange(() => busy.push([clocks, machine.seconds]));
      return busy;
    },
  });
  const [[clocks, rise], [, fall]] = attached as number[][];
  expect([clocks, machine.pins.PD1.level]).toEqual([8, false]);
  expect((fall - rise) * 1e6).toBeCloseTo(19.2, 0);
});

it('shows BUSY to firmware that polls it', async () => {
  const { results } = await run(setUp(0x3e) + SELECT + send(0x88) + keep('PDDR') + pause(20) + keep('PDDR'));
  expect(results.map((port) => port & 2)).toEqual([2, 0]);
});

it('has an ID and digital pins, and is cleared by a write to register 0', async () => {
  const read = (register: number) => transfer(send(0x40 | register) + sendAndKeep(0));
  const write = (register: number, value: number) => transfer(send(register, value));
  const body =
    setUp(0x3e) +
    read(0x1f) +
    write(6, 0b0011) +
    write(5, 0b0101) +
    read(5) +
    read(7) +
    write(0, 0) +
    read(7);
  expect((await run(body)).results).toEqual([1, 0b1001, 0x3e, 0]);
});

it('explains a reference that is off', async () => {
  const { results, notices } = await run(setUp(0x30) + convert(0x88));
  expect([results, notices]).toEqual([[0, 0], ['adc-reference']]);
});
