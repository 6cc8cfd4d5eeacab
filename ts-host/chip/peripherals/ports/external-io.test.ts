import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

/** Bank 2, with its strobe on PE2. */
function bank2(control, options = {}) {
  const rig = createPinsRig(options);
  rig.write('IB2CR', control);
  rig.write('PEFR', 0x04);
  rig.write('PEDDR', 0x04);
  const { externalIo } = rig;
  const cycle = (address, value) => {
    externalIo.begin(address, value);
    rig.advance(2 + externalIo.waitStates(address));
    return value === undefined ? externalIo.read(address) : externalIo.write(address, value);
  };
  return { ...rig, cycle };
}

describe('external I/O banks', () => {
  it('start at 15 wait states, and each covers 8 KB', () => {
    const rig = createPinsRig();
    rig.write('IB1CR', 0x40);
    rig.write('IB2CR', 0x80);
    rig.write('IB7CR', 0xc0);
    const waits = [0x1fff, 0x2000, 0x5fff, 0x6000, 0xffff].map((address) =>
      rig.externalIo.waitStates(address),
    );
    expect(waits).toEqual([15, 7, 3, 15, 1]);
  });

  it('reach a device by offset, and write only when allowed', () => {
    const { externalIo, write, notices } = createPinsRig();
    const writes = [];
    const detach = externalIo.attach(2, {
      read: (offset) => offset >> 8,
      write: (...args) => writes.push(args),
    });
    externalIo.write(0x4001, 1);
    write('IB2CR', 0x08);
    externalIo.write(0x5002, 2);
    expect([writes, notices]).toEqual([[[0x1002, 2]], ['io-write-inhibited']]);
    expect([externalIo.read(0x4300), externalIo.read(0x6300)]).toEqual([0x03, 0xff]);
    detach();
    expect(externalIo.read(0x4300)).toBe(0xff);
  });

  it('refuse a bad bank, a bad device, a second device and a bad result', () => {
    const { externalIo } = createPinsRig();
    expect(() => externalIo.attach(8, { read: () => 0 })).toThrow(/bank must be/);
    for (const device of [null, {}, { read: 1 }])
      expect(() => externalIo.attach(0, device)).toThrow(/device/);
    externalIo.attach(0, { read: () => undefined });
    expect(() => externalIo.attach(0, { read: () => 0 })).toThrow(/already has a device/);
    expect(() => externalIo.read(0)).toThrow(/I\/O device's read must be/);
  });
});

describe('strobes, with three wait states', () => {
  const SELECT = ['PE2 low @0', 'PE2 high @5'];
  const STROBE = ['PE2 low @1', 'PE2 high @5'];

  it.each([
    ['3000a', 0x88, SELECT, SELECT],
    ['3000a', 0x80, SELECT, SELECT],
    ['3000a', 0x98, STROBE, []],
    ['3000a', 0xa8, [], STROBE],
    ['3000a', 0xb8, STROBE, STROBE],
    ['3000a', 0xb0, STROBE, []],
    ['3000a', 0x9c, ['PE2 high @1', 'PE2 low @5'], []],
    ['3000a', 0xba, ['PE2 low @1', 'PE2 high @4'], STROBE],
    ['3000', 0xbe, STROBE, STROBE],
  ])('on the %s with IB2CR = %i are %j for a read and %j for a write', (revision, control, ...expected) => {
    const edges = [undefined, 0x55].map((value) => {
      const rig = bank2(control, { revision });
      const recorded = rig.record('PE2');
      rig.cycle(0x4000, value);
      rig.cycle(0x6000, value);
      return recorded;
    });
    expect(edges).toEqual(expected);
  });

  it('move /IORD, /IOWR and /BUFEN, but not /IOWR for an inhibited write', () => {
    const rig = bank2(0x88);
    const edges = rig.record('IORD', 'IOWR');
    const buffers = rig.record('BUFEN');
    rig.cycle(0x4000);
    rig.cycle(0x4000, 0);
    expect(buffers).toEqual(['BUFEN low @1', 'BUFEN high @5', 'BUFEN low @6', 'BUFEN high @10']);
    rig.cycle(0x0000, 0);
    expect(edges).toEqual(['IORD low @1', 'IORD high @5', 'IOWR low @6', 'IOWR high @10']);
  });

  it('keep their order when a cycle is not begun ahead', () => {
    const rig = bank2(0x88);
    const edges = rig.record('PE2', 'IOWR');
    rig.externalIo.write(0x4000, 0);
    rig.advance(10);
    expect(edges).toEqual(['PE2 low @0', 'IOWR low @0', 'IOWR high @0', 'PE2 high @0']);
  });
});

describe('auxiliary I/O bus', () => {
  const auxiliary = (control, options) => {
    const rig = bank2(control, options);
    rig.write('SPCR', 0x8c);
    return rig;
  };

  it('shows a write on ports A and B as the strobe ends, then keeps only the address', () => {
    const rig = auxiliary(0xa8);
    const latched = [];
    rig.pins.PE2.onChange((high) => high && latched.push(rig.levels('A'), rig.levels('B') >> 2));
    rig.cycle(0x40e5, 0x5a);
    expect(latched).toEqual([0x5a, 0x25]);
    expect([rig.levels('A'), rig.copy().levels('B') >> 2]).toEqual([0xff, 0x25]);
  });

  it.each([0x98, 0x9a])('with IB2CR = %i reads what is driven on port A during the strobe', (control) => {
    const rig = auxiliary(control);
    rig.pins.PE2.onChange((high) => rig.drivePort('A', high ? null : 0x69));
    expect(rig.cycle(0x4000)).toBe(0x69);
  });

  it.each([
    ['3000', [0x69, 0x07]],
    ['3000a', [0xff, 0x00]],
  ])('on the %s gives %j as data and address to a bank with bit 0 set', (revision, expected) => {
    const rig = auxiliary(0x89, { revision });
    rig.drivePort('A', 0x69);
    expect([rig.cycle(0x4007), rig.levels('B') >> 2]).toEqual(expected);
  });
});
