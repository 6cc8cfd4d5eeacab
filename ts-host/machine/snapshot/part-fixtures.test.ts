// A build of each version wrote its fixtures: it ran each of INTERRUPTED_RUNS up to its cut, in the middle of a part's
// work. Setting WRITE_PART_FIXTURES to the path of a build's dist/node.js has it write those that are missing.
// What is expected follows from what the firmware and the host did before the cut, and from the parts' data sheets.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import * as present from '../../entries/main';
import { PART_TYPES } from '../../parts/part-types';
import { STATION } from '../../test-rigs/ethernet-rig';
import { FRAMES, INTERRUPTED_RUNS, SIMIF, snapshotAtCut } from '../../test-rigs/interrupted-parts';
import type { Machine } from '../machine';
import { VERSION } from './snapshot';

type Name = keyof typeof INTERRUPTED_RUNS;
const NAMES = Object.keys(INTERRUPTED_RUNS) as Name[];

const fixture = (name: Name, version = VERSION) =>
  new URL(`fixtures/version-${version}-${name}.r3ks.gz`, import.meta.url);
const load = (name: Name, version = VERSION) => gunzipSync(readFileSync(fixture(name, version)));
const textOf = (bytes: Iterable<number>) => String.fromCharCode(...bytes);

function stateOf(snapshot: Uint8Array) {
  const view = new DataView(snapshot.buffer, snapshot.byteOffset);
  const start = 28 + 2 * view.getUint32(24, true);
  return JSON.parse(new TextDecoder().decode(snapshot.subarray(start, start + view.getUint32(20, true))));
}

/** The path of every key, also within lists. */
function keysOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value)
    .flatMap(([key, inner]) => [
      ...(Array.isArray(value) ? [] : [`${path}/${key}`]),
      ...keysOf(inner, `${path}/${key}`),
    ])
    .sort();
}

/** Restores a fixture into a new machine, and lets its firmware finish. */
async function finishIn(version: number, name: Name, attach?: (machine: Machine) => unknown) {
  const machine = await present.createMachine({ board: INTERRUPTED_RUNS[name].board });
  attach?.(machine);
  machine.restore(load(name, version));
  expect(machine.run({ seconds: 1 }).reason).toBe('halted');
  const results = [...machine.memory.read(0x8000, machine.registers.iy - 0x8000)];
  return { results, parts: machine.parts, storage: machine.storage };
}

beforeAll(async () => {
  const build = process.env.WRITE_PART_FIXTURES;
  if (!build) return;
  const release = await import(pathToFileURL(build).href);
  for (const name of NAMES.filter((each) => !existsSync(fixture(each))))
    writeFileSync(fixture(name), gzipSync(await snapshotAtCut(INTERRUPTED_RUNS[name], release)));
});

it('has every type of part in some fixture', () => {
  const held = NAMES.map((name) => stateOf(load(name)).hardware.parts).join();
  expect(PART_TYPES.map(({ type }) => type).filter((type) => !held.includes(`(${type})`))).toEqual([]);
});

// The names of the pending alarms are among the keys.
it.each(NAMES)('holds the same keys as the fixture %s: other keys need a new version', async (name) => {
  const fresh = await snapshotAtCut(INTERRUPTED_RUNS[name], present);
  expect(keysOf(stateOf(fresh))).toEqual(keysOf(stateOf(load(name))));
});

describe.each([2, 3])('a run in a fixture of version %i goes on', (version) => {
  const finish = (name: Name, attach?: (machine: Machine) => unknown) => finishIn(version, name, attach);

  it("within an SD card's second block", async () => {
    const { results, parts, storage } = await finish('sd-card');
    const counting = (from: number) => Array.from({ length: 512 }, (_, at) => (from + at) & 0xff);
    expect([...storage.sd.read(0x400, 1024)]).toEqual([...counting(0), ...counting(513)]);
    // The token for "data accepted", and then the busy level.
    expect([results[0] & 0x1f, results[1], parts.sd.get('writes')]).toEqual([0b00101, 0, 2]);
  });

  it('with a serial flash that programs one buffer and fills the other', async () => {
    const { results, storage } = await finish('at45');
    const [status, ...buffer] = results;
    // Not ready, and the density code of 4 Mbit.
    expect([status, textOf(buffer)]).toEqual([0b0001_1100, 'xy']);
    expect(textOf(storage.sflash.read(3 * 264, 3))).toBe('AB\xff');
  });

  it("within an ADC's conversion", async () => {
    const { results, parts } = await finish('ads7870');
    const [portAtCut, portLater, high, low] = results;
    expect([portAtCut & 2, portLater & 2]).toEqual([2, 0]);
    // With 2.048 V, the top 12 bits are millivolts.
    expect([(high << 8) | low, parts.adc.get('ain2')]).toEqual([1234 << 4, 1.234]);
  });

  it("within a byte for an SPI slot's device", async () => {
    const heard: number[] = [];
    const { results } = await finish('spi-slot', (machine) =>
      present.attachSpi(machine, 'slot', { receive: (byte) => void heard.push(byte) }),
    );
    expect([heard, results.map((port) => port >> 7)]).toEqual([[0xd2], [0, 1, 0, 1]]);
  });

  it('within a byte on an I²C bus', async () => {
    const { results, parts } = await finish('i2c');
    const written = new Uint8Array(256).fill(0xff).with(3, 0x5a).with(0x80, 0x11).with(0x81, 0xc3);
    expect([parts.eeprom.get('contents'), results]).toEqual([written, [0x86]]);
  });

  it('with its keys pressed, its relays closed and its LED lit', async () => {
    const { results, parts } = await finish('controls');
    // Low are the button on PG7, the column of key 6 on PG6, and its row on PG1.
    expect(results).toEqual([0b0011_1101, 0x3c]);
    expect(parts.outputs.get('value')).toBe(0xa3);
    expect([parts.led.get('on'), parts.plain.get('closed'), parts.latching.get('closed')]).toEqual([
      true,
      true,
      true,
    ]);
  });

  it('writing and drawing where each display had got to', async () => {
    const { results, parts } = await finish('displays');
    // The busy flag and the address 0x43, and then the panel's second key.
    expect([results[0], results[1] & 0x7f, parts.lcd.get('text')]).toEqual([0xc3, 0b111_1101, '\n Hi!']);
    const dark = [...(parts.panel.get('dots') as Uint8Array)].flatMap((dot, at) => (dot ? [at] : []));
    expect(dark).toEqual([8 * 122 + 5, 15 * 122 + 6]);
    const isOn = (reading: string) => parts.panel.get(reading) === true;
    expect(parts.panel.readings.filter(isOn).sort()).toEqual(['backlight', 'led2', 'up']);
  });

  it('programming a NAND flash and reading an xD card', async () => {
    const { results, storage } = await finish('nand');
    const [portAtCut, portLater, ...read] = results;
    // PG7 is low for a card that is in, and PG6 until it is ready.
    expect([portAtCut >> 6, portLater >> 6, textOf(read)]).toEqual([0b00, 0b01, 'ar']);
    expect([...storage.nand.read(0x102 * 528 + 3, 5)]).toEqual([0xff, 0x11, 0x22, 0x33, 0xff]);
  });

  // In a ring from page 0x47 on, the three frames with their headers and CRCs take 1, 4 and 1 pages.
  it.each([
    ['rtl8019as', 0x4d],
    ['ax88796', 0x4d],
    ['ax88796b', 0x4d],
    ['lan91c113', STATION[1]],
  ] as const)('with frames in an %s, and on its cable both ways', async (name, register) => {
    const [arrived, left]: number[][][] = [[], []];
    const { results, parts } = await finish(name, ({ ethernet }) => {
      ethernet!.onArrival((frame) => arrived.push([...frame]));
      ethernet!.onFrame((frame) => left.push([...frame]));
    });
    expect(results).toEqual([...FRAMES.received.slice(6, 8), register]);
    expect([arrived, left]).toEqual([FRAMES.queued, [FRAMES.leaving]]);
    expect(['arrived', 'sent', 'lost'].map((count) => parts.ethernet.get(count))).toEqual([3, 1, 0]);
  });

  it('within a command to a parallel flash', async () => {
    expect((await finish('flash')).results).toEqual([0x5a, 0xa5]);
  });

  it('within a command to the simulator interface', async () => {
    const printed: number[] = [];
    const { results } = await finish('simif', (machine) =>
      present.attachSimif(machine, SIMIF.address, {
        input: SIMIF.input,
        print: (byte) => printed.push(byte),
      }),
    );
    expect([textOf(printed), textOf(results)]).toEqual(['!', 'b']);
  });
});
