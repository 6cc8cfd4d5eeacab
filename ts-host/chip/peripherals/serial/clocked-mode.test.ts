import { describe, expect, it } from 'vitest';
import { createRunningRig, createSerialRig } from '../../../test-rigs/serial-rig';

// A clock period is two peripheral clocks, unless a test slows the timer.
const [MASTER, SLAVE, TRANSMIT, RECEIVE] = [0x0c, 0x08, 0x80, 0x40];

describe('a clocked master', () => {
  it.each([
    ['A', 'PB1', 'PC6'],
    ['B', 'PB0', 'PC4'],
    ['C', 'PF1', 'PC2'],
    ['D', 'PF0', 'PC0'],
  ])('on port %s clocks %s, and the lowest bit is first on %s', (port, clock, data) => {
    const rig = createRunningRig({ PFFR: 3, PFDDR: 3, [`S${port}CR`]: MASTER, [`S${port}DR`]: 0x56 });
    let bits = '';
    rig.pins[clock].onChange((high) => (bits += high ? Number(rig.pins[data].level) : ''));
    rig.advance(100);
    expect([bits, rig.drained()]).toEqual(['', true]);
    rig.write(`S${port}CR`, MASTER | TRANSMIT);
    rig.advance(100);
    expect([bits, rig.pins[data].level]).toEqual(['01101010', false]);
    expect(rig.ports[port].baudRate).toBe(22_118_400 / 8 / 2);
  });

  it.each([
    [0x00, '1 0101010101010101 11'],
    [0x10, '0 0101010101010101 00'],
    [0x20, '0 1010101010101010 00'],
    [0x30, '1 1010101010101010 11'],
  ])('has the clock of SAER %i', (SAER, wave) => {
    const rig = createRunningRig({ SAER, SACR: MASTER | RECEIVE });
    expect(rig.sample('PB1', 19, 1)).toBe(wave.replaceAll(' ', ''));
  });

  it('double-buffers the send code, and interrupts as it takes a byte and as it falls idle', () => {
    const rig = createRunningRig({ SACR: MASTER | 1, SAAR: 1 });
    const [sent, clock] = [rig.output('A'), rig.edges('PB1')];
    expect([rig.read('SASR'), rig.drained()]).toEqual([0x0c, false]);
    expect(rig.until(() => rig.interrupts.pendingPriority)).toBe(1);
    rig.write('SAAR', 2);
    expect(rig.until(() => rig.interrupts.pendingPriority)).toBe(17);
    rig.write('SASR', 0);
    expect(rig.until(() => rig.interrupts.pendingPriority)).toBe(33);
    expect(sent.flat()).toEqual([1, 17, 2, 33]);
    expect(clock).toEqual(Array.from({ length: 32 }, (_, i) => i + 1));
  });

  it('has a byte on the last sampling edge, and reading the address register starts the next', () => {
    const rig = createRunningRig({ SACR: MASTER });
    rig.ports.A.write([0x12, 0x34]);
    rig.write('SACR', MASTER | RECEIVE);
    expect(rig.until(() => rig.read('SASR') & 0x80)).toBe(16);
    expect([rig.register('SAAR').steadyFor(), rig.read('SAAR')]).toEqual([0, 0x12]);
    expect(rig.until(() => rig.read('SASR') & 0x80)).toBe(32);
    expect(rig.read('SAAR')).toBe(0x34);
    expect(rig.receive('A', 1)).toEqual([0xff]);
  });

  // The manual: a command within 0.5, 1.5, 2.5 or 3.5 clocks of the last rising edge gives 8 to 11 clocks a byte.
  it.each([8, 9, 9, 10, 10, 11, 11].map((clocks, halves) => [halves, clocks]))(
    'pauses for whole clocks: a command %i half clocks after the byte makes it %i clocks long',
    (halves, clocks) => {
      const rig = createRunningRig({ SACR: MASTER | RECEIVE });
      const edges = rig.edges('PB1');
      rig.until(() => rig.read('SASR') & 0x80);
      rig.advance(halves);
      rig.write('SACR', MASTER | RECEIVE);
      rig.advance(40);
      expect((edges[16] - edges[0]) / 2).toBe(clocks);
    },
  );

  it('overruns when a third byte begins before the first is read', () => {
    const rig = createRunningRig();
    const statuses = [1, 2, 3].map(
      () => (rig.write('SACR', MASTER | RECEIVE), rig.advance(20), rig.read('SASR')),
    );
    expect(statuses).toEqual([0x80, 0x80, 0xa0]);
  });

  it('exchanges bytes with the selected device, whose reply shows on the pin', () => {
    const rig = createRunningRig({ SBCR: MASTER });
    const heard = [];
    rig.ports.B.attach({ exchange: () => null });
    const detach = rig.ports.B.attach({ msbFirst: true, exchange: (byte) => (heard.push(byte), 0x1f) });
    rig.set({ SBDR: 0x03, SBCR: MASTER | TRANSMIT | RECEIVE });
    rig.advance(1);
    expect(rig.sample('PC5', 8, 2)).toBe('00011111');
    expect([heard, rig.receive('B', 1)]).toEqual([[0xc0], [0xf8]]);
    detach();
    rig.pins.PC5.drive(false);
    rig.write('SBCR', MASTER | RECEIVE);
    expect([rig.receive('B', 1), heard]).toEqual([[0], [0xc0]]);
  });

  it('reaches no device while its clock pin is off, and reports a reply that is no byte', () => {
    const rig = createRunningRig();
    rig.ports.C.attach({ exchange: () => 256 });
    rig.write('SCCR', MASTER | RECEIVE);
    expect([rig.receive('C', 1), rig.notices]).toEqual([[0xff], ['serial-C-clock-pin']]);
    rig.set({ PFFR: 2, PFDDR: 2, SCCR: MASTER | RECEIVE });
    expect(() => rig.advance(20)).toThrow(/exchange.* must be a whole number from 0 to 255, not 256/);
  });

  it.each([
    [0x80, 40],
    [0xc0, 100],
  ])('can wait for a match of Timer B (SAER %i)', (SAER, match) => {
    const rig = createRunningRig({ SAER, SACR: MASTER, SAAR: 0 });
    const clock = rig.edges('PB1');
    rig.set({ TBM1R: 0, TBL1R: 20, TBM2R: 0, TBL2R: 50, TBCSR: 1 });
    rig.advance(200);
    expect([clock[0], clock.length]).toEqual([match + 1, 16]);
  });

  it('can be stopped in mid-burst', () => {
    const rig = createRunningRig({ SACR: MASTER, SAAR: 0 });
    const [sent, clock] = [rig.output('A'), rig.edges('PB1')];
    rig.advance(4);
    rig.write('SAER', 0x02);
    rig.advance(100);
    expect([sent, clock, rig.read('SASR')]).toEqual([[], [1, 2, 3, 4], 0]);
  });
});

describe('a clocked slave', () => {
  const wire = (rig) => {
    for (const [a, b] of [
      ['PB1', 'PB0'],
      ['PC6', 'PC5'],
      ['PC4', 'PC7'],
    ])
      rig.pins[a].connect(rig.pins[b]);
  };

  it.each([0x00, 0x20])('swaps bytes with a wired master, across a snapshot (SxER %i)', (mode) => {
    const before = createRunningRig({ TAT4R: 3, SAER: mode, SBER: mode, SACR: MASTER });
    const rig = createSerialRig();
    for (const each of [before, rig]) wire(each);
    before.set({ SBDR: 0xc5, SBCR: SLAVE | TRANSMIT | RECEIVE, SADR: 0x3a });
    before.advance(100);
    expect([before.read('SBSR'), before.drained()]).toEqual([0x08, true]);
    before.write('SACR', MASTER | TRANSMIT | RECEIVE);
    before.advance(30);
    rig.restoreFrom(before);
    expect([rig.receive('A', 1), rig.receive('B', 1)]).toEqual([[0xc5], [0x3a]]);
    expect(rig.read('SBSR')).toBe(0);
  });

  it('follows edges with no time between them, but only once it has the command', () => {
    const rig = createSerialRig();
    const clockIn = (bits) => {
      for (const bit of bits) {
        rig.pins.PC1.drive(bit === '1');
        rig.driveBits('PF0', '01', 0);
      }
    };
    rig.write('SDCR', SLAVE);
    clockIn('11110000');
    rig.write('SDCR', SLAVE | RECEIVE);
    clockIn('01101011');
    expect([rig.read('SDDR'), rig.read('SDSR')]).toEqual([0xd6, 0]);
  });

  it('is clocked by the host for each byte written, when it is ready', () => {
    const rig = createRunningRig({ SACR: SLAVE });
    const [sent, clock] = [rig.output('A'), rig.edges('PB1')];
    rig.ports.A.write([0x11, 0x22]);
    rig.advance(1000);
    expect(clock).toEqual([]);
    rig.set({ SAAR: 0x99, SACR: SLAVE | RECEIVE });
    rig.advance(1000);
    expect([rig.read('SAAR'), sent[0][0], clock.length]).toEqual([0x11, 0x99, 16]);
    expect([rig.receive('A', 1), rig.ports.A.queuedBytes]).toEqual([[0x22], 0]);
  });
});
