import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

const CRYSTAL = 22_118_400;
const rates = ({ scheduler }) => [scheduler.cpu.hz, scheduler.peripheral.hz];

describe('clock modes', () => {
  it('leaves reset at one eighth of the crystal', () => {
    expect(rates(createPinsRig())).toEqual([CRYSTAL / 8, CRYSTAL / 8]);
  });

  it.each([
    [0x00, 8, 8],
    [0x04, 8, 1],
    [0x08, 1, 1],
    [0x0c, 2, 2],
    [0x18, 4, 4],
    [0x1c, 6, 6],
  ])('GCSR = %i divides by %i and %i, after the doubler', (gcsr, cpu, peripheral) => {
    const rig = createPinsRig();
    rig.write('GCSR', gcsr);
    expect(rates(rig)).toEqual([CRYSTAL / cpu, CRYSTAL / peripheral]);
    rig.write('GCDR', 0x07);
    expect(rates(rig)).toEqual([(2 * CRYSTAL) / cpu, (2 * CRYSTAL) / peripheral]);
    rig.write('GCDR', 0xf0);
    expect(rates(rig)).toEqual([CRYSTAL / cpu, CRYSTAL / peripheral]);
  });

  it.each([
    [0, 32768],
    [4, 16384],
    [5, 8192],
    [6, 4096],
    [7, 2048],
  ])('GPSCR = %i runs both sleepy modes at %i Hz, and leaves the main clock alone', (gpscr, hz) => {
    const rig = createPinsRig();
    rig.write('GCDR', 1);
    rig.write('GPSCR', gpscr);
    expect(rates(rig)).toEqual([CRYSTAL / 4, CRYSTAL / 4]);
    for (const gcsr of [0x10, 0x14]) {
      rig.write('GCSR', gcsr);
      expect(rates(rig)).toEqual([hz, hz]);
    }
    rig.context.reset('pin');
    expect(rates(rig)).toEqual([CRYSTAL / 8, CRYSTAL / 8]);
  });

  it.each([
    [29_400_000, []],
    [29_491_200, ['overclock']],
  ])('with a %i Hz crystal doubled, gives the notices %j', (crystalHz, notices) => {
    const rig = createPinsRig({ crystalHz });
    rig.write('GCDR', 1);
    expect(rig.notices).toEqual([]);
    rig.write('GCSR', 0x08);
    expect(rig.notices).toEqual(notices);
  });

  it('shortens write chip selects only on the 3000A, and loses return addresses only on the 3000', () => {
    const [first, revised] = [createPinsRig({ revision: '3000' }), createPinsRig()];
    for (const rig of [first, revised]) rig.write('GPSCR', 0xf8);
    expect(first.clocks.chipSelects).toEqual({ shortReads: true, shortWrites: false, selfTimedNs: 0 });
    expect(revised.clocks.chipSelects).toEqual({ shortReads: true, shortWrites: true, selfTimedNs: 0 });
    expect([first, revised].map(({ clocks }) => clocks.losesReturnAddressAfterIo)).toEqual([true, false]);
    first.write('GCSR', 0x14);
    expect(first.clocks.chipSelects).toEqual({ shortReads: false, shortWrites: false, selfTimedNs: 109 });
  });
});

describe('reset cause', () => {
  it.each([
    ['power', 0xc0],
    ['pin', 0xc0],
    ['watchdog', 0x40],
  ])('shows a %s reset to one read, and to any number of peeks', (cause, status) => {
    const rig = createPinsRig();
    rig.context.reset(cause);
    rig.write('GCSR', 0xc9);
    const gcsr = rig.register('GCSR');
    expect([gcsr.peek(), gcsr.steadyFor()]).toEqual([status | 0x09, 0]);
    expect([rig.read('GCSR'), rig.read('GCSR')]).toEqual([status | 0x09, 0x09]);
    expect(gcsr.steadyFor()).toBe(Infinity);
  });
});

describe('periodic interrupt', () => {
  it.each([0x02, 0x0a, 0x1e])('comes 2,048 times a second with GCSR = %i', (gcsr) => {
    const rig = createPinsRig();
    rig.write('GCSR', gcsr);
    const times = [];
    for (let edge = 1; edge <= 32768; edge++) {
      rig.advanceSlow(1);
      if (rig.interrupts.pendingPriority !== 2) continue;
      times.push(edge);
      rig.read('GCSR');
    }
    expect(times).toEqual(Array.from({ length: 2048 }, (_, index) => 16 * (index + 1)));
  });

  it.each([0x12, 0x16])('stops while GCSR = %i runs the chip from the 32 kHz clock', (gcsr) => {
    const rig = createPinsRig();
    rig.writeAll('GCSR', 0x0a, gcsr);
    rig.advanceSlow(100);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.write('GCSR', 0x0a);
    rig.advanceSlow(12);
    expect(rig.interrupts.pendingPriority).toBe(2);
  });

  it('keeps its phase while it is off', () => {
    const rig = createPinsRig();
    rig.advanceSlow(100);
    rig.write('GCSR', 0x01);
    rig.advanceSlow(11);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.advanceSlow(1);
    expect(rig.interrupts.pendingPriority).toBe(1);
  });

  it('is forced by bit 5, which reads as zero', () => {
    const rig = createPinsRig();
    rig.write('GCSR', 0x23);
    expect(rig.interrupts.pendingPriority).toBe(3);
    expect([0x03, 0x23, 0x02].map(rig.register('GCSR').repeatable)).toEqual([true, false, false]);
    expect(rig.read('GCSR')).toBe(0xc3);
    expect(rig.interrupts.pendingPriority).toBe(0);
  });
});
