import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createRunningRig, createSerialRig } from '../../../test-rigs/serial-rig';

// Unless a test says otherwise a bit is 16 peripheral clocks, and a character 160.

describe('the async transmitter', () => {
  it.each([
    ['A', 'PC6', 'TAT4R'],
    ['B', 'PC4', 'TAT5R'],
    ['C', 'PC2', 'TAT6R'],
    ['D', 'PC0', 'TAT7R'],
    ['E', 'PG6', 'TAT2R'],
    ['F', 'PG2', 'TAT3R'],
  ])('of port %s sends on %s, at a sixteenth of %s', (port, pin, timer) => {
    const rig = createRunningRig({ [timer]: 2, [`S${port}DR`]: 0xd6 });
    rig.advance(24);
    expect(rig.sample(pin, 11, 48)).toBe('00110101111');
    expect(rig.ports[port].baudRate).toBe(22_118_400 / 8 / 3 / 16);
  });

  it.each([
    ['an address', 0x00, 'SAAR', '0 11000010 0 1'],
    ['a long stop', 0x00, 'SALR', '0 11000010 1 1'],
    ['seven bits', 0x04, 'SADR', '0 1100001 1'],
    ['a seven-bit address', 0x04, 'SAAR', '0 1100001 0 1'],
  ])('frames %s', (_, SACR, register, frame) => {
    const rig = createRunningRig({ SACR, [register]: 0x43 });
    rig.advance(8);
    rig.write('SADR', 0);
    const bits = `${frame.replaceAll(' ', '')}0`;
    expect(rig.sample('PC6', bits.length, 16)).toBe(bits);
  });

  it.each([false, true])('sends characters back to back (watched: %s)', (watched) => {
    const rig = createRunningRig({ SADR: 0x0f });
    const sent = rig.output('A');
    const edges = watched ? rig.edges('PC6') : [];
    expect(rig.read('SASR')).toBe(0x08);
    rig.advance(1);
    expect(rig.read('SASR')).toBe(0x04);
    rig.write('SADR', 0xff);
    expect([rig.read('SASR'), rig.drained()]).toEqual([0x0c, false]);
    expect(rig.until(() => rig.read('SASR') === 0)).toBe(321);
    expect(sent.flat()).toEqual([0x0f, 161, 0xff, 321]);
    expect(edges).toEqual(watched ? [1, 17, 81, 145, 161, 177] : []);
    expect([rig.drained(), rig.scheduler.nextTick]).toEqual([true, Infinity]);
  });

  it('shows the rest of a character to a watcher that comes late', () => {
    const rig = createRunningRig({ SADR: 0x0f });
    rig.advance(50);
    const edges = rig.edges('PC6');
    rig.advance(200);
    expect(edges).toEqual([81, 145]);
  });

  it('follows a change of rate in mid-character, and waits while the timer is stopped', () => {
    const rig = createRunningRig({ SADR: 1 });
    const sent = rig.output('A');
    rig.advance(80);
    rig.write('TACSR', 0);
    rig.advance(1000);
    expect([sent, rig.drained()]).toEqual([[], true]);
    rig.set({ TAPR: 1, TACSR: 1 });
    rig.advance(1000);
    expect(sent).toEqual([[1, 1080 + 81 * 2]]);
  });

  it('interrupts as the buffer empties and as it falls idle, until the status register is written', () => {
    const rig = createRunningRig({ SACR: 2, SADR: 1 });
    expect(rig.until(() => rig.interrupts.pendingPriority === 2)).toBe(1);
    rig.write('SASR', 0);
    expect(rig.until(() => rig.interrupts.pendingPriority === 2)).toBe(161);
    rig.write('SADR', 0);
    expect(rig.interrupts.pendingPriority).toBe(0);
  });

  it('buffers four bytes on port E and one on port A, and says when one is lost', () => {
    const rig = createRunningRig();
    const sent = [rig.output('E'), rig.output('A')];
    for (const byte of [1, 2, 3, 4]) rig.set({ SEDR: byte, SADR: byte });
    rig.advance(1000);
    expect(sent.map((bytes) => bytes.map(([byte]) => byte))).toEqual([[1, 2, 3, 4], [4]]);
    expect(new Set(rig.notices)).toEqual(new Set(['serial-A-overwritten']));
  });

  it('reaches the host only through an enabled pin, which may be the one on port D', () => {
    const rig = createRunningRig({ PCFR: 0, SBDR: 1 });
    const sent = rig.output('B');
    rig.advance(200);
    expect([sent, rig.notices]).toEqual([[], ['serial-B-tx-pin']]);
    rig.set({ PDFR: 0x10, PDDDR: 0x10, SBDR: 0xff });
    const edges = rig.edges('PD4');
    rig.advance(200);
    expect([sent, edges]).toEqual([[[0xff, 361]], [201, 217]]);
  });

  it('explains a stopped baud clock', () => {
    const rig = createSerialRig();
    rig.write('SADR', 1);
    expect([rig.notices, rig.drained(), rig.ports.A.baudRate]).toEqual([['serial-A-clock'], true, 0]);
  });

  it.each([
    [0x10, [1, 4, 33, 36]],
    [0x14, [1, 2, 17, 18]],
  ])('flashes for each zero in IrDA mode (SFER %i)', (SFER, expected) => {
    const rig = createRunningRig({ SFER, SFDR: 0xfd });
    expect(rig.pins.PG2.level).toBe(false);
    const edges = rig.edges('PG2');
    rig.advance(200);
    expect(edges).toEqual(expected);
  });
});

describe('the async receiver', () => {
  it.each([
    ['A', 'PC7', 0x00],
    ['A', 'PD7', 0x10],
    ['B', 'PC5', 0x00],
    ['B', 'PD5', 0x10],
    ['C', 'PC3', 0x10],
    ['D', 'PC1', 0x00],
    ['E', 'PG7', 0x00],
    ['F', 'PG3', 0x00],
  ])('of port %s listens to %s', (port, pin, control) => {
    const rig = createRunningRig({ [`S${port}CR`]: control });
    rig.driveBits(pin, '0 01101011 1', 16);
    expect(rig.receive(port, 1)).toEqual([0xd6]);
    rig.write(`S${port}CR`, control | 0x20);
    rig.driveBits(pin, '0 01101011 1', 16);
    expect(rig.read(`S${port}SR`)).toBe(0);
  });

  it('has a byte in the middle of its stop bit, from the pin and from the host alike', () => {
    const [wired, hosted] = [createRunningRig({ SACR: 1 }), createRunningRig({ SACR: 1 })];
    wired.advance(1);
    wired.driveBits('PC7', '0 10000000', 16);
    wired.pins.PC7.drive(true);
    hosted.ports.A.write([1]);
    for (const rig of [wired, hosted]) {
      expect(rig.until(() => rig.interrupts.pendingPriority)).toBe(1 + 1 + 9.5 * 16);
      expect([rig.register('SADR').peek(), rig.register('SADR').steadyFor()]).toEqual([1, 0]);
      expect([rig.read('SADR'), rig.read('SASR'), rig.interrupts.pendingPriority]).toEqual([1, 0, 0]);
      expect(rig.register('SADR').steadyFor()).toBe(Infinity);
    }
  });

  it.each([15.5, 16.5])('reads a sender whose bits last %f pulses', (pulses) => {
    const rig = createRunningRig({ TAT4R: 1 });
    rig.driveBits('PC7', '0 10101010 1 0 00001111 1', pulses * 2);
    expect(rig.receive('A', 2)).toEqual([0x55, 0xf0]);
  });

  it('ignores a glitch shorter than half a bit', () => {
    const rig = createRunningRig();
    rig.driveBits('PC7', '01111', 6);
    rig.driveBits('PC7', '0 00000001 1', 16);
    expect(rig.receive('A', 1)).toEqual([0x80]);
  });

  it('holds a second byte in the shift register, and overruns at the start of a third', () => {
    const rig = createRunningRig();
    rig.driveBits('PC7', '0 10000000 1 0 01000000 1', 16);
    expect(rig.read('SASR')).toBe(0x80);
    rig.driveBits('PC7', '0', 16);
    expect(rig.read('SASR')).toBe(0xa0);
    rig.driveBits('PC7', '11000000 1', 16);
    expect(rig.receive('A', 2)).toEqual([0x2001, 0x03]);
    expect(rig.notices).toEqual(['serial-A-overrun']);
  });

  it('says nothing of the noise on the pin of a port that is not in use', () => {
    const rig = createRunningRig();
    rig.driveBits('PG7', '01'.repeat(50), 16);
    expect([rig.register('SESR').peek(), rig.notices]).toEqual([0xa0, []]);
  });

  it('reads a break as zeros marked as addresses, and with the fast option recovers at once', () => {
    const rig = createRunningRig({ SEER: 0x08 });
    rig.driveBits('PG7', `${'0'.repeat(24)} 1 0 10000010 1`, 16);
    expect(rig.receive('E', 4)).toEqual([0x4000, 0x4000, 0x4000, 0x41]);
  });

  it('needs no alarm for a break that has overrun, and still ends each of its characters on time', () => {
    // A character of a break is 1 + 8 + 10 * 16 pulses, and here a pulse is a clock.
    const clocksEach = 169;
    for (const offset of [10, 100, 155, 162]) {
      const rig = createRunningRig();
      rig.pins.PG7.drive(false);
      rig.advance(1000 * clocksEach + offset);
      const { scheduler } = rig;
      expect(scheduler.peripheral.countAt(scheduler.nextTick) - scheduler.peripheralCount).toBeGreaterThan(
        1e6,
      );
      for (let byte = 0; byte < 4; byte++) rig.read('SEDR');
      rig.advance(clocksEach - offset - 4);
      expect(rig.read('SESR') & 0x80).toBe(0);
      rig.advance(6);
      expect(rig.read('SESR') & 0x80).toBe(0x80);
    }
  });

  it('gets whatever a wired transmitter sends, in any format, when a host would', () => {
    const word = fc.tuple(fc.constantFrom('SADR', 'SAAR', 'SALR'), fc.nat(255));
    const format = [fc.constantFrom(0, 4), fc.constantFrom(0, 0x04, 0x10, 0x14), fc.nat(3)] as const;
    fc.assert(
      fc.property(fc.array(word, { maxLength: 3 }), ...format, (words, control, extended, divisor) => {
        const timers = { TAT4R: divisor, TAT5R: divisor, TAT6R: divisor };
        const rig = createRunningRig(timers);
        for (const port of 'ABC') rig.set({ [`S${port}CR`]: control, [`S${port}ER`]: extended });
        rig.pins.PC6.connect(rig.pins.PC5);
        rig.advance(1000);
        // Wiring an idle IrDA transmitter, which is low, makes an edge.
        rig.read('SBDR');
        for (const [register, byte] of words) {
          const address = register === 'SAAR';
          rig.write(register, byte);
          rig.ports.C.write([byte], { address });
          rig.until(() => rig.read('SCSR') & 0x80);
          if (!(extended & 0x10)) expect(rig.read('SBSR') & 0x80).toBe(0x80);
          const expected = [(control ? byte & 0x7f : byte) | (address ? 0x4000 : 0)];
          expect([rig.receive('B', 1), rig.receive('C', 1)]).toEqual([expected, expected]);
          rig.until(rig.drained);
        }
      }),
      { seed: 3000, numRuns: 40 },
    );
  });
});
