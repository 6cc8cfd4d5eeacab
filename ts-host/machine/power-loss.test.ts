import { describe, expect, it } from 'vitest';
import * as library from '../entries/main';
import { bootAssembly, SET_UP } from '../test-rigs/firmware';
import { INTERRUPTED_RUNS, snapshotAtCut } from '../test-rigs/interrupted-parts';
import { boardWith } from '../test-rigs/parts-rig';
import { type Machine, systemOf } from './machine';
import { ENGINE_NAMES } from './run/engines';

const BOARD = {
  crystalHz: 20e6,
  memories: [
    { kind: 'flash', sizeKB: 256, select: 0 },
    { kind: 'ram', sizeKB: 128, select: 1 },
    { kind: 'ram', sizeKB: 128, select: 2 },
  ],
};
const bytesOf = (machine: Machine, chip: number) => systemOf(machine).memory.chips[chip].bytes;
const valuesIn = (bytes: Uint8Array) => [...new Set(bytes)];

describe('a power cut', () => {
  it.each([
    ['zero', 0],
    [0xa5, 0xa5],
  ] as const)('keeps the RAM that has a battery, and fills the other with %s', async (ramFill, byte) => {
    const { machine } = await bootAssembly('jr .', { board: BOARD, ramFill });
    for (const chip of [1, 2]) bytesOf(machine, chip).fill(7);
    machine.cutPower();
    expect([1, 2].map((chip) => valuesIn(bytesOf(machine, chip)))).toEqual([[7], [byte]]);
  });

  it('leaves noise in it if that is its fill', async () => {
    const { machine } = await bootAssembly('jr .', { board: BOARD, ramFill: 'random:3' });
    bytesOf(machine, 2).fill(7);
    machine.cutPower();
    expect(valuesIn(bytesOf(machine, 2))).toHaveLength(256);
  });

  it('keeps the real-time clock going, and is heard as a reset', async () => {
    const { machine } = await bootAssembly('jr .', { board: BOARD, stayOn: true, watchdog: false });
    const causes = [];
    machine.on('reset', ({ cause }) => causes.push(cause));
    machine.schedule(1, () => machine.cutPower());
    machine.run({ seconds: 3 });
    expect([causes, systemOf(machine).units.rtc.count]).toEqual([['power'], 3 * 32_768]);
  });

  it.each(ENGINE_NAMES)('forgets the code that %s made from RAM that it has cleared', async (engine) => {
    const board = { ...BOARD, memories: [BOARD.memories[0], { ...BOARD.memories[1], battery: false }] };
    const source = `${SET_UP} ld hl,0; ld bc,3000; loop: push bc; call 0x9000; pop bc; dec bc; ld a,b; or c; jr nz,loop; jr .`;
    const { machine } = await bootAssembly(source, { board, engine, ramFill: 0xc9 });
    machine.run({ instructions: 12 });
    // inc hl, in front of the fill's ret.
    bytesOf(machine, 1).forEach((_, at, bytes) => (bytes[at] = at % 0x1000 === 0 ? 0x23 : 0xc9));
    machine.run({ seconds: 1 });
    expect(machine.registers.hl).toBe(3000);
    machine.cutPower();
    machine.run({ seconds: 1 });
    expect(machine.registers.hl).toBe(0);
  });

  it('refuses a seed that is none', async () => {
    const { machine } = await bootAssembly('jr .');
    expect(() => machine.cutPower({ seed: -1 })).toThrow('seed');
  });

  /** What is outside the board, counts of the whole run, and times. */
  const OUTLASTING =
    /^(part\.[^/]*(cable|queue|lane)|simif|supply|lasting)|\/(reads|writes|origin|since|busyUntil|readyAt)$/;
  const LASTING_IN = {
    ads7870: /volts|inputs/,
    controls: /pressed|latching|inputs\/value/,
    displays: /pressed|keys/,
    i2c: /given|rows/,
  };
  function valuesOf(value: unknown, path: string): [string, unknown][] {
    if (typeof value !== 'object' || value === null) return [[path, value]];
    return Object.entries(value).flatMap(([key, inner]) => valuesOf(inner, `${path}/${key}`));
  }

  it.each(Object.keys(INTERRUPTED_RUNS).filter((name) => name !== 'simif'))(
    "in the middle of a part's work leaves the parts as at power-on: %s",
    async (name) => {
      const run = INTERRUPTED_RUNS[name];
      const [fresh, cut] = [
        await library.createMachine({ board: run.board }),
        await library.createMachine({ board: run.board }),
      ];
      cut.restore(await snapshotAtCut(run, library));
      cut.cutPower();
      const [now, atFirst] = [cut, fresh].map((machine) =>
        [...systemOf(machine).context.units]
          .filter(([unit]) => /^(part\.|flash)/.test(unit))
          .flatMap(([unit, { state, volatile, contents }]) => [
            ...valuesOf(state, unit),
            ...(volatile ? [[`${unit}/pages`, [...contents.usedPages()].length]] : []),
          ])
          .filter(([path]) => !OUTLASTING.test(path) && !LASTING_IN[name]?.test(path)),
      );
      expect(Object.fromEntries(now)).toEqual(Object.fromEntries(atFirst));
    },
  );

  it.each([
    [false, 0],
    [true, 0x99],
  ])(
    "keeps what a sensor measures, and with battery %s leaves firmware's setting at %i",
    async (battery, setting) => {
      const registers = [
        { name: 'heat', at: 0 },
        { name: 'setting', at: 1 },
      ];
      const board = boardWith([
        { type: 'i2c-bus', name: 'bus' },
        { type: 'i2c-registers', name: 'sensor', bus: 'bus', address: 0x48, registers, battery },
      ]);
      const machine = await library.createMachine({ board });
      const device = systemOf(machine).parts.part('sensor');
      machine.parts.sensor.set('heat', 21);
      device.start();
      for (const byte of [1, 0x99]) device.write(byte);
      machine.cutPower();
      expect(['heat', 'setting'].map((name) => machine.parts.sensor.get(name))).toEqual([21, setting]);
    },
  );
});
