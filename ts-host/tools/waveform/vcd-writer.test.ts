import { describe, expect, it } from 'vitest';
import { InputError } from '../../common/errors';
import { createRig } from '../../test-rigs/rig';
import { VcdWriter } from './vcd-writer';

function record(names, ticksPerSecond = 44_236_800) {
  const { pins } = createRig(() => null);
  const clock = { tick: 0 };
  const chunks = [];
  const time = { ticksPerSecond, now: () => clock.tick };
  const writer = new VcdWriter({ pins, names, time, sink: (text) => chunks.push(text) });
  const driveAt = (tick, name, level) => {
    clock.tick = tick;
    pins[name].drive(level);
  };
  const text = () => {
    writer.close();
    return chunks.join('');
  };
  const changes = () => text().split('$end\n').at(-1).trim().split('\n');
  return { pins, clock, chunks, writer, driveAt, text, changes };
}

describe('VcdWriter', () => {
  it('writes a header, the first levels, each change under its time, and the end time', () => {
    const { driveAt, clock, text } = record(['PA0', 'SMODE1'], 50_000_000);
    driveAt(5, 'PA0', false);
    driveAt(5, 'SMODE1', true);
    driveAt(7, 'PA1', false);
    driveAt(8, 'PA0', null);
    clock.tick = 50;
    expect(text().split('\n')).toEqual([
      '$version rabbit3000js $end',
      '$timescale 10 ns $end',
      '$scope module rabbit $end',
      '$var wire 1 % PA0 $end',
      '$var wire 1 & SMODE1 $end',
      '$upscope $end',
      '$enddefinitions $end',
      ...['#0', '$dumpvars', '1%', '0&', '$end', '#10', '0%', '1&', '#16', '1%', '#100', ''],
    ]);
  });

  it.each([
    [65_536, '10 us'],
    [1_000_000, '1 us'],
    [7_372_800, '100 ns'],
    [55_000_000, '10 ns'],
    [110_000_000, '1 ns'],
  ])('at %i ticks a second takes %s, the coarsest unit that keeps ticks apart', (rate, unit) => {
    expect(record(['PA0'], rate).text()).toContain(`$timescale ${unit} $end`);
  });

  it('is exact after a year, where times pass 2^53', () => {
    const { driveAt, changes } = record(['PA0'], 110_000_000);
    driveAt(31_536_000 * 110_000_000 + 1, 'PA0', false);
    expect(changes()).toEqual(['#31536000000000009', '0%']);
  });

  it('records every pin but CLK and STATUS unless told otherwise', () => {
    const { pins, text } = record(undefined);
    expect([pins.CLK.watched, pins.STATUS.watched, pins.PG7.watched]).toEqual([false, false, true]);
    expect(text().match(/\$var/g)).toHaveLength(62);
    expect(
      record(['CLK', 'CLK'])
        .text()
        .match(/\$var.*/g),
    ).toEqual(['$var wire 1 % CLK $end']);
  });

  it('streams: it never holds more than 32 KB and a line', () => {
    const { driveAt, chunks, changes } = record(['PA0']);
    for (let tick = 1; tick <= 20_000; tick++) driveAt(tick, 'PA0', tick % 2 === 0);
    expect(chunks.length).toBeGreaterThan(4);
    expect(Math.max(...chunks.map((chunk) => chunk.length))).toBeLessThan(0x8000 + 20);
    expect(changes()).toHaveLength(40_000);
  });

  it('lets go of the pins when closed, and writes nothing more', () => {
    const { pins, driveAt, text } = record(['PA0']);
    const closed = text();
    driveAt(9, 'PA0', false);
    expect(pins.PA0.watched).toBe(false);
    expect(text()).toBe(closed);
  });

  it('keeps its time moving forward when the machine is set back', () => {
    const { driveAt, changes } = record(['PA0'], 100_000_000);
    driveAt(100, 'PA0', false);
    driveAt(20, 'PA0', true);
    driveAt(25, 'PA0', false);
    expect(changes().filter((line) => line.startsWith('#'))).toEqual(['#100', '#105']);
  });

  it('keeps the text that a failing sink did not take', () => {
    const { pins } = createRig(() => null);
    const taken = [];
    let full = true;
    const sink = (text) => {
      if (full) throw new Error('disk full');
      taken.push(text);
    };
    const writer = new VcdWriter({ pins, time: { ticksPerSecond: 1000, now: () => 0 }, sink });
    expect(() => writer.close()).toThrow('disk full');
    full = false;
    writer.close();
    expect(taken.join('')).toMatch(/^\$version/);
  });

  it('refuses an unknown pin and an empty list', () => {
    expect(() => record(['PA0', 'PZ9'])).toThrow(/PZ9/);
    expect(() => record([])).toThrow(InputError);
  });
});
