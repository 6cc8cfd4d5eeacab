import { describe, expect, it } from 'vitest';
import { InputError } from '../../../common/errors';
import { createRunningRig, createSerialRig } from '../../../test-rigs/serial-rig';

describe("the host's input", () => {
  it('waits for the baud clock, and for the firmware to touch the port', () => {
    const rig = createSerialRig();
    rig.ports.A.write('é');
    rig.ports.B.write('b');
    rig.write('SBCR', 0);
    rig.advance(1000);
    rig.powerUp();
    rig.advance(1000);
    expect([rig.ports.A.queuedBytes, rig.ports.B.queuedBytes]).toEqual([2, 0]);
    expect(rig.register('SASR').steadyFor()).toBe(0);
    expect(rig.receive('A', 2)).toEqual([0xc3, 0xa9]);
    expect(rig.register('SASR').steadyFor()).toBe(Infinity);
  });

  it('comes at the line rate, shows on a watched pin, and says when it has drained', () => {
    const rig = createRunningRig({ SECR: 0 });
    const edges = rig.edges('PG7');
    const drains = [];
    rig.ports.E.onDrain(() => drains.push(rig.scheduler.peripheralCount) === 1 && rig.ports.E.write([0xff]));
    rig.ports.E.write([0xff, 0x00]);
    rig.advance(1000);
    expect(edges).toEqual([1, 17, 161, 305, 321, 337]);
    expect(drains).toEqual([314, 474]);
  });

  it('arrives whole however slowly the firmware reads', () => {
    const rig = createRunningRig({ SACR: 0 });
    const bytes = Uint8Array.from({ length: 20_000 }, (_, i) => i * 7);
    rig.ports.A.write(bytes);
    const read = bytes.map((_, i) => (rig.advance(170 + (i % 5) * 200), rig.read('SADR')));
    expect(Buffer.compare(read, bytes)).toBe(0);
    expect(rig.notices).toEqual([]);
  });

  it('overruns a slow reader without flow control', () => {
    const rig = createRunningRig({ SACR: 0 });
    rig.ports.A.write([1, 2, 3, 4], { flowControl: false });
    expect(rig.until(() => rig.read('SASR') & 0x20)).toBe(321);
    rig.advance(1000);
    expect(rig.receive('A', 2)).toEqual([0x2001, 4]);
  });

  it('keeps the byte under way through a reset or a disabled receiver', () => {
    const rig = createRunningRig({ SACR: 0 });
    rig.ports.A.write([7, 8]);
    rig.advance(100);
    rig.context.reset('watchdog');
    rig.powerUp();
    rig.write('SACR', 0);
    rig.advance(100);
    rig.write('SACR', 0x20);
    rig.advance(1000);
    rig.write('SACR', 0);
    expect(rig.receive('A', 2)).toEqual([7, 8]);
  });

  it('is part of a snapshot, with the characters under way', () => {
    const before = createRunningRig({ SACR: 0, SADR: 0x0f });
    before.ports.A.write([1, 2, 3]);
    before.advance(100);
    const rig = createSerialRig();
    const [sent, edges] = [rig.output('A'), rig.edges('PC6')];
    rig.restoreFrom(before);
    edges.length = 0;
    expect(rig.until(() => rig.read('SASR') & 0x80)).toBe(154);
    expect(rig.receive('A', 3)).toEqual([1, 2, 3]);
    expect([sent, edges]).toEqual([[[0x0f, 161]], [145]]);
  });
});

describe('with fast serial', () => {
  it('bytes take no time and need no set-up, and survive the read that flushes the port', () => {
    const rig = createSerialRig({ fastSerial: true });
    const sent = rig.output('A');
    rig.ports.A.write([5, 6]);
    rig.write('SACR', 0);
    for (const byte of [1, 2]) rig.write('SADR', byte);
    rig.read('SADR');
    expect([sent.flat(), rig.receive('A', 2)]).toEqual([
      [1, 0, 2, 0],
      [5, 6],
    ]);
    expect([rig.read('SASR'), rig.scheduler.now, rig.notices]).toEqual([0, 0, []]);
  });

  it('a clocked exchange takes no time', () => {
    const rig = createSerialRig({ fastSerial: true });
    rig.ports.C.attach({ exchange: (byte) => byte + 1 });
    rig.set({ SCDR: 4, SCCR: 0xcc });
    expect([rig.read('SCSR'), rig.read('SCDR'), rig.scheduler.nextTick]).toEqual([0x80, 5, Infinity]);
  });

  it('HDLC frames take no time', () => {
    const rig = createSerialRig({ fastSerial: true });
    const frames = [];
    rig.ports.E.onFrame(({ data, end }) => frames.push([...data], end));
    rig.set({ SECR: 0x0c, SEDR: 1, SEAR: 2 });
    rig.ports.E.writeFrame('123456789');
    expect(frames).toEqual([[1, 2], 'crc']);
    expect([rig.receive('E', 11).slice(8), rig.scheduler.now]).toEqual([[0x39, 0x6e, 0x4090], 0]);
  });
});

describe('the boot loader', () => {
  const boot = (mode, count) => {
    const rig = createSerialRig();
    const taken = [];
    rig.bootInput.onByte((byte) => taken.push(byte) === count && rig.bootInput.select(null));
    rig.bootInput.select(mode);
    return { rig, taken };
  };

  it('takes async bytes at 2,400 baud with no timer, and leaves the rest to the firmware', () => {
    const { rig, taken } = boot('async', 240);
    expect(rig.ports.A.baudRate).toBe(2400);
    rig.ports.A.write(Array.from({ length: 241 }, (_, i) => i));
    rig.advanceSlow(32768 - 20);
    expect(taken).toHaveLength(239);
    rig.advanceSlow(1000);
    expect(taken).toEqual([...Array(240).keys()]);
    rig.powerUp();
    expect(rig.receive('A', 1)).toEqual([240]);
  });

  it.each([
    ['NRZ', '0'.repeat(16)],
    ['IrDA', '000'.padEnd(16, '1')],
  ])('reads %s from the pin', (_, zero) => {
    const { rig, taken } = boot('async', 1);
    const bits = [...'0011010111'].map((bit) => (bit === '0' ? zero : '1'.repeat(16))).join('');
    rig.driveBits('PC7', bits, 2_764_800 / 2400 / 16);
    expect(taken).toEqual([0xd6]);
  });

  it('takes clocked bytes from the host and from the pins', () => {
    const { rig, taken } = boot('clocked', 3);
    rig.ports.A.write([1, 2]);
    rig.advance(1000);
    for (const bit of '01101011') {
      rig.pins.PC7.drive(bit === '1');
      rig.driveBits('PB1', '01', 4);
    }
    expect([taken, rig.read('SASR')]).toEqual([[1, 2, 0xd6], 0]);
  });
});

describe('a port refuses', () => {
  it.each([
    [(p) => p.A.write(5), /data must be a Uint8Array/],
    [(p) => p.A.write([1, 256]), /data\[1\] must be a whole number from 0 to 255/],
    [(p) => p.A.write('a', { flow: false }), /no option "flow"/],
    [(p) => p.A.write('a', { address: 1 }), /address must be true or false/],
    [(p) => p.A.onData(null), /listener must be a function/],
    [(p) => p.A.attach({}), /device.exchange must be a function/],
    [(p) => p.E.attach({ exchange: () => 0 }), /port E has no clocked mode/],
    [(p) => p.A.writeFrame('a'), /port A has no HDLC mode/],
    [(p) => p.E.writeFrame(''), /at least one byte/],
    [(p) => p.E.writeFrame('a', { end: 'eof' }), /one of crc, flag, abort/],
  ])('%s', (call, message) => {
    const { ports } = createSerialRig();
    expect(() => call(ports)).toThrow(InputError);
    expect(() => call(ports)).toThrow(message);
    expect(ports.A.queuedBytes + ports.E.queuedBytes).toBe(0);
  });
});
