import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createRunningRig, createSerialRig } from '../../../test-rigs/serial-rig';

// A bit is 16 peripheral clocks, and a flag 128.
const [INTERNAL, EXTERNAL, IDLE_ONES] = [0x0c, 0x08, 0x08];
const ENCODINGS = { NRZ: 0x00, NRZI: 0x40, level: 0x80, space: 0xc0, mark: 0xe0 };
const FLAG = '01111110';
/** The catalogued check value of CRC-16/X-25 is 0x906E. */
const CHECK = [...Buffer.from('123456789')];
const CHECKED = [...CHECK, 0x6e, 0x4090];

const bitsOf = (bytes) =>
  bytes.map((b) => [...(b & 0xff).toString(2).padStart(8, '0')].reverse().join('')).join('');
const stuff = (bits) => bits.replaceAll('11111', '111110');

function collectFrames(rig) {
  const frames = [];
  rig.ports.E.onFrame(({ data, end }) => frames.push([[...data], end]));
  return frames;
}

/** Polls as a driver would: feeds port E a frame, and gathers what port F receives until its end. */
function transfer(rig, bytes, tick = () => {}) {
  const waiting = [...bytes];
  const words = [];
  rig.until(() => {
    tick();
    if (waiting.length > 0 && !(rig.read('SESR') & 0x08))
      rig.write(waiting.length > 1 ? 'SEDR' : 'SEAR', waiting.shift());
    if (rig.read('SFSR') & 0x80) words.push(...rig.receive('F', 1));
    return words.at(-1) > 0xff;
  });
  return words;
}

describe('the HDLC transmitter', () => {
  it('sends a flag, the bytes with zeros inserted, the CRC and a flag', () => {
    const rig = createRunningRig({ SEER: IDLE_ONES, SECR: INTERNAL });
    const frames = collectFrames(rig);
    let line = '';
    const waiting = [...CHECK];
    for (let bit = 0; bit < 140; bit++) {
      if (waiting.length > 0 && !(rig.read('SESR') & 0x08))
        rig.write(waiting.length > 1 ? 'SEDR' : 'SEAR', waiting.shift());
      line += rig.sample('PG6', 1, 16);
    }
    expect(line).toMatch(new RegExp(`^1+${FLAG}${stuff(bitsOf(CHECKED))}${FLAG}1+$`));
    rig.set({ SEDR: 0xff, SELR: 0xfb });
    expect(rig.sample('PG6', 60, 16)).toMatch(new RegExp(`^1+${FLAG}1111101111100111110${FLAG}1+$`));
    expect(frames).toEqual([
      [CHECK, 'crc'],
      [[0xff, 0xfb], 'flag'],
    ]);
  });

  it.each([
    ['NRZ', '00 11 11 11 11 11 11 00'],
    ['NRZI', '00 00 00 00 00 00 00 11'],
    ['level', '01 10 10 10 10 10 10 01'],
    ['space', '01 00 11 00 11 00 11 01'],
    ['mark', '00 10 10 10 10 10 10 11'],
  ])('idles with flags in the %s code, at no cost', (encoding, halves) => {
    const rig = createRunningRig({ SEER: ENCODINGS[encoding], SECR: INTERNAL });
    expect([rig.scheduler.nextTick, rig.drained()]).toEqual([Infinity, true]);
    expect(rig.sample('PG6', 32, 8)).toBe(halves.replaceAll(' ', '').repeat(2));
  });

  it('flashes for a quarter of each zero in IrDA mode', () => {
    const rig = createRunningRig({ SEER: 0x10, SECR: INTERNAL });
    const edges = rig.edges('PG6');
    rig.advance(130);
    expect(edges).toEqual([4, 112, 116, 128]);
  });

  const causes = (rig, count) =>
    Array.from({ length: count }, () => {
      const time = rig.until(() => rig.interrupts.pendingPriority);
      rig.write('SESR', 0);
      return [time / 16, rig.read('SESR') & 0x06];
    }).flat();

  it('interrupts as it takes a byte but the last, after the CRC, and after the flag', () => {
    // The CRC of two zero bytes is 0x0F47, which needs no inserted zero.
    const rig = createRunningRig({ SECR: INTERNAL | 1, SEDR: 0, SEAR: 0 });
    expect(rig.drained()).toBe(false);
    expect(causes(rig, 3)).toEqual([16, 0, 48, 2, 56, 6]);
  });

  it('puts one flag between frames when the next is written in answer to the CRC', () => {
    const rig = createRunningRig({ SECR: INTERNAL | 1, SEDR: 0, SEAR: 0 });
    causes(rig, 2);
    rig.write('SEDR', 0);
    expect(causes(rig, 1)).toEqual([56, 0]);
  });

  it.each([
    [0x00, 'flag', 6],
    [0x04, 'abort', 4],
  ])('ends an underrun as SEER %i says: %s', (SEER, end, cause) => {
    const rig = createRunningRig({ SEER, SECR: INTERNAL | 1, SEDR: 1 });
    const frames = collectFrames(rig);
    expect([causes(rig, 2), frames]).toEqual([[16, 0, 32, cause], [[[1], end]]]);
  });

  it('aborts at the next byte boundary, and purges its buffer', () => {
    const rig = createRunningRig({ SECR: INTERNAL, SFCR: INTERNAL });
    rig.pins.PG6.connect(rig.pins.PG3);
    for (const byte of [1, 2, 3, 4]) rig.write('SEDR', byte);
    rig.advance(26 * 16);
    rig.write('SECR', INTERNAL | 0xc0);
    expect(rig.read('SESR') & 0x08).toBe(0);
    expect(rig.sample('PG6', 22, 16)).toBe(`00000001111111${FLAG}`);
    expect(rig.receive('F', 2)).toEqual([1, 0x1002]);
  });
});

describe('the HDLC receiver', () => {
  const receiveBits = (bits, count) => {
    const rig = createRunningRig({ SFCR: INTERNAL });
    rig.driveBits('PG3', `11${FLAG}${bits}${FLAG}1`, 16);
    return { rig, words: rig.receive('F', count) };
  };

  it('checks the CRC, and passes it on', () => {
    expect(receiveBits(bitsOf([0, 0, 0x47, 0x0f]), 4).words).toEqual([0, 0, 0x47, 0x400f]);
    expect(receiveBits(bitsOf([0, 1, 0x47, 0x0f]), 4).words).toEqual([0, 1, 0x47, 0x500f]);
  });

  it('marks a last byte of three bits', () => {
    expect(receiveBits(`${bitsOf([0x55])}100`, 2).words).toEqual([0x55, 0x5100 | 0b001_01111]);
  });

  it('overruns on a fifth byte', () => {
    expect(receiveBits(bitsOf([1, 2, 3, 4, 5]), 4).words).toEqual([0x2001, 2, 3, 0x5005]);
  });

  it('drops the rest of a frame in flag search, and then sleeps', () => {
    const rig = createRunningRig({ SFCR: INTERNAL });
    rig.ports.F.writeFrame([1, 2, 3, 4]);
    rig.ports.F.writeFrame([5], { end: 'abort' });
    rig.ports.F.writeFrame([6], { end: 'flag' });
    expect(rig.receive('F', 1)).toEqual([1]);
    rig.write('SFCR', INTERNAL | 0x40);
    expect(rig.receive('F', 2)).toEqual([0x1005, 0x5006]);
    rig.advance(1000);
    expect([rig.ports.F.queuedBytes, rig.scheduler.nextTick]).toEqual([0, Infinity]);
  });

  it("gets the host's frame whole however slowly it is read, across a snapshot", () => {
    const before = createRunningRig({ SFCR: INTERNAL });
    before.ports.F.writeFrame('123456789');
    before.advance(300);
    const rig = createSerialRig();
    rig.restoreFrom(before);
    expect(CHECKED.flatMap(() => (rig.advance(2000), rig.receive('F', 1)))).toEqual(CHECKED);
  });

  it.each(Object.entries(ENCODINGS))("has a host's bytes on the clocks of the pin's, in %s", (_, mode) => {
    const rig = createRunningRig({ SEER: mode, SFER: mode, SECR: INTERNAL, SFCR: INTERNAL });
    rig.pins.PG7.connect(rig.pins.PG3);
    rig.ports.E.writeFrame([0x31, 0xff, 0x7e, 0x1f]);
    const seen = { E: [], F: [] };
    for (let clock = 0; clock < 1100; clock++) {
      for (const port of 'EF')
        if (rig.read(`S${port}SR`) & 0x80) seen[port].push([clock, ...rig.receive(port, 1)]);
      rig.advance(1);
    }
    expect(seen.E.slice(0, 4).map(([, word]) => word)).toEqual([0x31, 0xff, 0x7e, 0x1f]);
    // The sixth byte is left out: with a mark or space code it needs an edge after the host has stopped.
    expect(seen.F.slice(0, 5)).toEqual(seen.E.slice(0, 5));
  });
});

describe('port E wired to port F', () => {
  it('carries any frame in any code, at any phase, with the rates 1% apart', () => {
    const modes = fc.constantFrom(...Object.values(ENCODINGS), 0x10);
    const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0xff, 0x7e)), {
      minLength: 1,
      maxLength: 4,
    });
    fc.assert(
      fc.property(
        modes,
        fc.constantFrom(0, IDLE_ONES),
        bytes,
        fc.nat(15),
        fc.integer({ min: 99, max: 101 }),
        (mode, idle, frame, phase, divisor) => {
          const rig = createRunningRig({ TAT2R: phase });
          rig.advance(16 * 17 + 5);
          rig.set({
            TAT2R: 99,
            TAT3R: divisor - 1,
            SEER: mode | idle,
            SFER: mode,
            SECR: INTERNAL,
            SFCR: INTERNAL,
          });
          rig.pins.PG6.connect(rig.pins.PG3);
          const words = transfer(rig, frame, () => rig.advance(1600));
          expect([words.slice(0, -2), words.at(-1) >> 8]).toEqual([frame, 0x40]);
        },
      ),
      { seed: 3000, numRuns: 80 },
    );
  });

  it.each(Object.entries(ENCODINGS))('carries %s with the transmit clock as the receive clock', (_, mode) => {
    const rig = createRunningRig({
      PGFR: 0x50,
      PGDDR: 0x50,
      SEER: mode,
      SFER: mode,
      SECR: INTERNAL,
      SFCR: EXTERNAL,
    });
    rig.pins.PG6.connect(rig.pins.PG3);
    rig.pins.PG4.connect(rig.pins.PG1);
    expect(transfer(rig, CHECK)).toEqual(CHECKED);
  });

  it('runs from an outside clock, which the 3000A alone can take on one pin', () => {
    const run = (revision) => {
      const rig = createRunningRig({ SFER: 0x02, SECR: EXTERNAL, SFCR: EXTERNAL }, { revision });
      rig.pins.PG6.connect(rig.pins.PG3);
      rig.pins.PG4.connect(rig.pins.PG0);
      rig.set({ SEDR: 0, SEAR: 0 });
      rig.driveBits('PG4', '01'.repeat(70), 3);
      return rig.read('SFSR') & 0x80 ? rig.receive('F', 4) : [];
    };
    expect([run('3000a'), run('3000')]).toEqual([[0, 0, 0x47, 0x400f], []]);
  });

  it('puts out the recovered clock, rising in the middle of each bit', () => {
    const rig = createRunningRig({ PGFR: 0x02, PGDDR: 0x02, SFCR: INTERNAL });
    rig.advance(5);
    rig.driveBits('PG3', '01'.repeat(8), 16);
    const rises = [];
    rig.pins.PG1.onChange((high) => high && rises.push(rig.scheduler.peripheralCount % 16));
    rig.driveBits('PG3', '0101', 16);
    // The loop stops adjusting within one count of the ideal, 5 + 8.
    expect(rises).toEqual([12, 12, 12, 12]);
  });
});
