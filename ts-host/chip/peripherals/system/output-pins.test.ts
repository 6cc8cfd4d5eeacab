import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

function clockEdges(rig, ticks) {
  const edges = [];
  rig.pins.CLK.onChange((high) => edges.push([rig.scheduler.now, high]));
  rig.scheduler.advanceTo(ticks);
  return edges.map(([tick, high]) => `${tick}${high ? 'H' : 'L'}`).join(' ');
}

describe('GOCR', () => {
  it.each([
    [0xa2, false],
    [0xf3, true],
  ])('= %i holds CLK, STATUS and /BUFEN at %s', (gocr, level) => {
    const rig = createPinsRig();
    rig.write('GOCR', gocr);
    const edges = rig.record('CLK', 'STATUS', 'BUFEN');
    rig.externalIo.read(0);
    rig.advance(10);
    expect([rig.pins.CLK.level, rig.pins.STATUS.level, rig.pins.BUFEN.level]).toEqual([level, level, level]);
    expect(edges).toEqual([]);
  });

  // A tick is half a period of the crystal.
  it.each([
    [0x00, 0x00, 0, 32, '8L 16H 24L 32H'],
    [0x40, 0x00, 0, 48, '16L 32H 48L'],
    [0x00, 0x08, 0, 4, '1L 2H 3L 4H'],
    [0x00, 0x08, 1, 2, '1L 1H 2L 2H'],
    [0x00, 0x10, 0, 1350, '675L 1350H'],
  ])(
    '= %i with GCSR = %i and GCDR = %i puts the peripheral clock on CLK',
    (gocr, gcsr, gcdr, ticks, edges) => {
      const rig = createPinsRig();
      rig.write('GOCR', gocr);
      rig.write('GCSR', gcsr);
      rig.write('GCDR', gcdr);
      expect(clockEdges(rig, ticks)).toBe(edges);
    },
  );

  it('spends no alarm on CLK once nobody watches it', () => {
    const rig = createPinsRig({ watchdog: false });
    rig.pins.CLK.onChange(() => {})();
    expect(rig.scheduler.nextTick).toBe(Infinity);
    rig.scheduler.advanceTo(16 * 1000 + 8);
    expect(rig.pins.CLK.level).toBe(false);
  });

  it('pulses /WDTOUT low until the second slow edge', () => {
    const rig = createPinsRig();
    rig.write('GOCR', 0x08);
    rig.advanceSlow(1);
    expect(rig.pins.WDTOUT.level).toBe(false);
    rig.advanceSlow(1);
    expect(rig.pins.WDTOUT.level).toBe(true);
  });

  it('pulses STATUS at an interrupt acknowledge, if asked to', () => {
    const rig = createPinsRig();
    const edges = rig.record('STATUS');
    for (const gocr of [0x30, 0x10]) {
      rig.write('GOCR', gocr);
      rig.outputPins.acknowledgeInterrupt();
      rig.advance(10);
    }
    expect(edges).toEqual(['STATUS low @10', 'STATUS high @12']);
  });
});
