import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

describe('after reset', () => {
  it('only PB6, PB7 and the even pins of port C are driven', () => {
    const rig = createPinsRig();
    expect([...'ABCDEFG'].map(rig.levels)).toEqual([0xff, 0x3f, 0xbf, 0xff, 0xff, 0xff, 0xff]);
    for (const pin of Object.values(rig.pins)) pin.pull = false;
    expect([...'ABCDEFG'].map((port) => rig.read(`P${port}DR`))).toEqual([0, 0, 0x15, 0, 0, 0, 0]);
  });
});

describe.each([...'BDEFG'])('port %s', (port) => {
  it('drives its outputs and reads its pins', () => {
    const rig = createPinsRig();
    rig.write(`P${port}DR`, 0x55);
    rig.write(`P${port}DDR`, 0x0f);
    rig.drivePort(port, 0xaf);
    expect(rig.read(`P${port}DR`)).toBe(0xa5);
    rig.context.reset('pin');
    expect(rig.read(`P${port}DR`)).toBe(port === 'B' ? 0x2f : 0xaf);
  });
});

describe('a data register', () => {
  it.each([
    ['a pull-down', ({ pins }, on) => (pins.PE3.pull = !on)],
    ['an outside driver', ({ pins }, on) => pins.PE3.drive(on ? false : null)],
    ['another machine', ({ pins }, on) => (pins.PE3.remote = on ? false : null)],
    ['a wire from a low pin', (rig, on) => (on ? (rig.cut = rig.pins.PB7.connect(rig.pins.PE3)) : rig.cut())],
    [
      'an idle active-high strobe',
      (rig, on) => ['IB3CR', 'PEFR', 'PEDDR'].forEach((name, i) => rig.write(name, on ? [4, 8, 8][i] : 0)),
    ],
  ])('reads a pin low for as long as %s holds it there', (_, hold) => {
    const rig = createPinsRig();
    rig.write('PEDR', 0xff);
    const reads = [true, false].map((on) => (hold(rig, on), rig.read('PEDR')));
    expect(reads).toEqual([0xf7, 0xff]);
  });
});

describe.each([...'DFG'])('port %s', (port) => {
  it('lets an open-drain pin go instead of driving it high', () => {
    const rig = createPinsRig();
    rig.write(`P${port}DR`, 0x05);
    rig.write(`P${port}DDR`, 0x0f);
    rig.write(`P${port}DCR`, 0x03);
    expect([0, 1, 2, 3].map((bit) => rig.pins[`P${port}${bit}`].output)).toEqual([null, false, true, false]);
  });
});

describe.each([...'DE'])('port %s', (port) => {
  it('takes one bit, in its own place, from each bit register', () => {
    const rig = createPinsRig();
    rig.write(`P${port}DDR`, 0xff);
    rig.write(`P${port}DR`, 0x81);
    rig.write(`P${port}B3R`, 0xff);
    rig.write(`P${port}B7R`, 0x7f);
    rig.write(`P${port}B4R`, 0x01);
    expect(rig.levels(port)).toBe(0x09);
  });
});

describe('ports A and C', () => {
  it('port A is an output while SPCR says so', () => {
    const rig = createPinsRig();
    rig.write('PADR', 0x12);
    const seen = [0x80, 0x84, 0x80].map((spcr) => (rig.write('SPCR', spcr), rig.read('PADR')));
    expect(seen).toEqual([0xff, 0x12, 0xff]);
  });

  it('port C reads its odd pins, and what it drives on the even ones', () => {
    const rig = createPinsRig();
    rig.write('PCDR', 0xf0);
    rig.drivePort('C', 0x0a);
    expect(rig.read('PCDR')).toBe(0x5a);
  });
});

describe('a function bit', () => {
  it('selects the alternate signal only on an output, and stops the skipping of polls', () => {
    const rig = createPinsRig();
    rig.write('IB2CR', 0x04);
    rig.write('PEDR', 0xff);
    rig.write('PEFR', 0x04);
    expect([rig.read('PEDR'), rig.register('PEDR').steadyFor()]).toEqual([0xff, Infinity]);
    rig.write('PEDDR', 0xff);
    expect([rig.read('PEDR'), rig.register('PEDR').steadyFor()]).toEqual([0xfb, 0]);
  });
});

describe.each([...'DEFG'])('timer-clocked outputs of port %s', (port) => {
  const clocked = (control) => {
    const rig = createPinsRig();
    rig.write(`P${port}DDR`, 0xff);
    rig.write(`P${port}CR`, control);
    return rig;
  };

  it('move each nibble on its own Timer B match, with the last value written', () => {
    const rig = clocked(0x32);
    const edges = rig.record(`P${port}0`, `P${port}1`, `P${port}4`);
    rig.write(`P${port}DR`, 0x12);
    rig.write(`P${port}DR`, 0x11);
    for (const [name, value] of Object.entries({ TBM1R: 0, TBL1R: 50, TBM2R: 0, TBL2R: 20, TBCSR: 1 })) {
      rig.write(name, value);
    }
    rig.advance(200);
    // Timer B counts every second peripheral clock.
    expect(edges).toEqual([`P${port}4 high @40`, `P${port}0 high @100`]);
  });

  it('change a whole Timer A1 period apart, however the writes fall', () => {
    const rig = clocked(0x01);
    rig.write('TAT1R', 9);
    rig.write('TACSR', 1);
    rig.advance(1000);
    const times = [];
    rig.pins[`P${port}0`].onChange(() => times.push(rig.scheduler.peripheralCount));
    for (const value of [1, 0, 1]) {
      rig.write(`P${port}DR`, value);
      for (const before = times.length; times.length === before && rig.scheduler.seconds < 0.01;)
        rig.advance(1);
      rig.advance(3 + 8 * value);
    }
    expect([times[1] - times[0], times[2] - times[1]]).toEqual([20, 20]);
  });

  it('wait for a stopped timer, even across a snapshot, until the nibble leaves it', () => {
    const before = clocked(0x01);
    before.write(`P${port}DR`, 0xff);
    before.advance(1000);
    const rig = before.copy();
    expect(rig.levels(port)).toBe(0xf0);
    rig.write(`P${port}CR`, 0);
    expect(rig.levels(port)).toBe(0xff);
  });
});

describe('a write to 0x31-0x3F', () => {
  it.each([
    ['3000', true],
    ['3000a', false],
  ])('on the %s reaches port A: %s', (revision, reaches) => {
    const rig = createPinsRig({ revision });
    rig.write('SPCR', 0x84);
    for (let address = 0x31; address <= 0x3f; address++) {
      rig.context.io.write(address, address);
      expect(rig.levels('A')).toBe(reaches ? address : 0);
    }
    rig.write('PADR', 0x77);
    expect(rig.register('PFDDR').repeatable(0x3f)).toBe(!reaches);
  });
});
