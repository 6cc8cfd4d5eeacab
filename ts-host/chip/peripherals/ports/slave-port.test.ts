import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

function slave(spcr = 0x89, options = {}) {
  const rig = createPinsRig(options);
  rig.write('SPCR', spcr);
  return rig;
}

describe('slave port', () => {
  it('carries three bytes in, each full until the firmware reads it', () => {
    const { slaveMaster, read, register } = slave();
    slaveMaster.write(1, 0x11);
    slaveMaster.write(2, 0x22);
    expect([register('SPD1R').peek(), register('SPD1R').steadyFor(), read('SPSR')]).toEqual([0x11, 0, 0x60]);
    slaveMaster.write(0, 0x33);
    const reads = ['SPSR', 'SPD2R', 'SPSR', 'SPD0R', 'SPD1R', 'SPSR'].map(read);
    expect(reads).toEqual([0xf0, 0x22, 0xb0, 0x33, 0x11, 0x80]);
  });

  it.each([
    ['a write to SPSR', (rig) => rig.write('SPSR', 0), 0x10],
    ['a data read', (rig) => rig.read('SPD1R'), 0x90],
    ['a data write', (rig) => rig.write('SPD2R', 0), 0x94],
  ])('interrupts on SPD0R alone, until %s', (_, clear, status) => {
    const rig = slave();
    rig.slaveMaster.write(3, 0);
    rig.slaveMaster.write(1, 0);
    rig.read('SPD1R');
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.slaveMaster.write(0, 0);
    expect(rig.interrupts.pendingPriority).toBe(1);
    clear(rig);
    expect([rig.interrupts.pendingPriority, rig.read('SPSR')]).toEqual([0, status]);
  });

  it('carries three bytes out, and holds /SLAVEATTN low until the master writes SPSR', () => {
    const { slaveMaster, write, pins } = slave();
    const calls = [];
    slaveMaster.onAttention(() => calls.push(pins.PB7.level));
    write('SPD1R', 0x11);
    write('SPD2R', 0x22);
    expect(pins.PB7.level).toBe(true);
    write('SPD0R', 0x33);
    expect([3, 0, 3, 1, 2, 3].map(slaveMaster.read)).toEqual([0x0f, 0x33, 0x0e, 0x11, 0x22, 0x08]);
    expect(slaveMaster.attention).toBe(true);
    slaveMaster.write(3, 0);
    expect([slaveMaster.attention, pins.PB7.level, calls]).toEqual([false, true, [false]]);
  });

  it('ignores the master while it is off, and refuses bad arguments', () => {
    const { slaveMaster, read } = slave(0x80);
    slaveMaster.write(0, 1);
    expect([slaveMaster.enabled, slaveMaster.read(3), read('SPSR')]).toEqual([false, 0xff, 0]);
    expect(() => slaveMaster.read(4)).toThrow(/register must be/);
    expect(() => slaveMaster.write(0, 256)).toThrow(/value must be/);
    expect(() => slaveMaster.onAttention(null)).toThrow(/listener must be/);
  });

  it.each([
    ['3000', 0x88, 'PE7'],
    ['3000', 0x98, 'PE7'],
    ['3000a', 0x88, 'PE7'],
    ['3000a', 0x98, 'PB6'],
  ])('on the %s with SPCR = %i answers a master on the pins, selected by %s', (revision, spcr, select) => {
    const rig = slave(spcr, { revision }).copy();
    const { PB2: write, PB3: read, PB4: address0 } = rig.pins;
    address0.drive(false);
    rig.drivePort('A', 0xa5);
    const statuses = [true, false].map((deselected) => {
      rig.pins[select].drive(deselected);
      write.drive(false);
      write.drive(true);
      return rig.read('SPSR');
    });
    expect([...statuses, rig.read('SPD2R')]).toEqual([0, 0x40, 0xa5]);

    rig.drivePort('A', null);
    rig.write('SPD2R', 0x3c);
    read.drive(false);
    expect([rig.levels('A'), rig.read('SPSR')]).toEqual([0x3c, 0x04]);
    read.drive(true);
    expect([rig.levels('A'), rig.read('SPSR')]).toEqual([0xff, 0]);
  });

  it('shares the outgoing SPD0R with port A, so on the 3000 port F corrupts it', () => {
    const rig = slave(0x88, { revision: '3000' });
    rig.write('SPD0R', 0x12);
    rig.write('PFDR', 0x34);
    expect(rig.slaveMaster.read(0)).toBe(0x34);
  });

  it('is on from a reset with SMODE = 01 until SPCR ignores the pins', () => {
    const rig = createPinsRig();
    const seen = [];
    rig.slavePort.received.add((byte) => seen.push(byte));
    rig.portControl.written.add((value) => seen.push(value));
    rig.pins.SMODE0.drive(true);
    rig.context.reset('pin');
    expect(rig.read('SPCR')).toBe(0x20);
    rig.slaveMaster.write(0, 0x42);
    rig.write('SPCR', 0x80);
    rig.slaveMaster.write(0, 0x43);
    expect([seen, rig.read('SPCR')]).toEqual([[0x42, 0x80], 0xa0]);
  });
});
